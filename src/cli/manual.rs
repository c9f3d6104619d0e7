//! `psmdrc completions` and `psmdrc man`, both made from the argument definitions.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Failure, Verdict, output};

#[derive(clap::Args)]
pub(super) struct CompletionArgs {
    shell: Shell,
}

pub(super) fn completions(args: &CompletionArgs, mut program: Command) -> Result<Verdict, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "psmdrc", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Verdict::Passed)
}

/// One page for all commands, so that it installs as one file.
pub(super) fn page(program: Command) -> Result<Verdict, Failure> {
    output::print(|out| {
        let commands = program.get_subcommands();
        let (program, mut body) = (Man::new(program.clone()), Vec::new());
        program.render_title(out)?;
        program.render_name_section(out)?;
        program.render_synopsis_section(out)?;
        program.render_description_section(out)?;
        program.render_options_section(out)?;
        for command in commands {
            let man = Man::new(
                command
                    .clone()
                    .bin_name(format!("psmdrc {}", command.get_name()))
                    .disable_help_flag(true),
            );
            body.clear();
            man.render_synopsis_section(&mut body)?;
            man.render_description_section(&mut body)?;
            man.render_options_section(&mut body)?;
            writeln!(out, ".SH \"PSMDRC {}\"", command.get_name().to_uppercase())?;
            out.write_all(String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ").as_bytes())?;
        }
        program.render_version_section(out)
    })?;
    Ok(Verdict::Passed)
}
