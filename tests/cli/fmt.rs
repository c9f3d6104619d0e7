//! `psmdrc fmt`. That it keeps a deck's meaning is a property test in `src/deck/tests.rs`.

use std::fs;

use crate::support::*;

const MESSY: &str = "\n\n  #  top \t\ndeck\"a  b # c\"\nlet w=(65 nm*2)/ - 2# why\n\n\n\ntemplate half( a,b )=\na/ 2\n\
for n,m in[[1 ,2],\n[3, 4]]{\n\nif n>1{check W$n :width (1/0 ,\nmetric=square)≥w \"é\"}else{ }\n# last\n\n}\n\
dark-field D on 1/0{b=1nm ,B=2nm\nphases=[\n1/1,\n1/2\n]\n\tfix space{cost=1}\n    }";
const TIDY: &str = r#"#  top
deck "a  b # c"
let w = (65nm * 2) / -2  # why

template half(a, b) =
    a / 2
for n, m in [[1, 2],
             [3, 4]] {
    if n > 1 { check W$n: width(1/0,
        metric = square) ≥ w "é" } else {}
    # last
}
dark-field D on 1/0 { b = 1nm, B = 2nm
    phases = [
        1/1,
        1/2
    ]
    fix space { cost = 1 }
}
"#;

fn formatted(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let run = Run::deck(bytes);
    assert_eq!(run.psmdrc(&["fmt", "deck.rule"]).says("formatted deck.rule").code, 0);
    assert_eq!(run.psmdrc(&["fmt", "--check", "deck.rule"]).code, 0);
    run.read("deck.rule")
}

#[test]
fn blanks_are_tidied_and_comments_kept() {
    assert_eq!(String::from_utf8(formatted(MESSY)).unwrap(), TIDY);
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('≥', ">=").chars().map(|it| it as u8).collect(),
    ];
    for form in forms {
        assert_eq!(formatted(form(MESSY)), form(TIDY));
    }
}

#[test]
fn check_changes_nothing_and_names_the_first_line() {
    let run = Run::deck("grid 5nm\nlet a=1\n")
        .file("sub/ok.rule", TIDY)
        .file(".git/x.rule", "?")
        .file("x.txt", "?");
    let outcome = run.psmdrc(&["fmt", "--check", ".", "deck.rule"]);
    assert_eq!((outcome.code, outcome.stdout.as_str()), (1, "./deck.rule:2: not formatted\n"));
    assert_eq!(run.read("deck.rule"), b"grid 5nm\nlet a=1\n");
}

#[test]
fn a_file_that_cannot_be_formatted_is_kept_and_holds_up_no_other() {
    let broken: [(&[u8], &str); 4] = [
        (b"let a=(1", "expected"),
        (b"group  g {", "never closed"),
        (b"\0\x06\0\x02", "not a text file"),
        (b"\xef\xbb\xbflet a=1 # \xff", "no encoding"),
    ];
    for (bytes, cause) in broken {
        let run = Run::deck(bytes).file("other.rule", MESSY);
        let outcome = run.psmdrc(&["fmt", "deck.rule", "other.rule"]);
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{outcome:#?}");
        assert_eq!([run.read("deck.rule"), run.read("other.rule")], [bytes, TIDY.as_bytes()]);
    }
    let run = Run::deck(MESSY).file("empty/x", "");
    run.psmdrc(&["fmt", "gone.rule"]).is_refused("gone.rule");
    run.psmdrc(&["fmt", "empty"]).is_refused("no .rule file");
    let mut permissions = run.path("deck.rule").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(run.path("deck.rule"), permissions).unwrap();
    run.psmdrc(&["fmt", "deck.rule"]).is_refused("read-only");
}

#[test]
fn standard_input_is_printed() {
    let run = Run::deck(MESSY);
    let output =
        run.command(&["fmt", "-"]).stdin(fs::File::open(run.path("deck.rule")).unwrap()).output();
    assert_eq!(output.unwrap().stdout, TIDY.as_bytes());
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let run = Run::deck(MESSY);
    std::os::unix::fs::symlink("deck.rule", run.path("link.rule")).unwrap();
    run.psmdrc(&["fmt", "link.rule"]);
    assert!(run.path("link.rule").is_symlink() && run.read("deck.rule") == TIDY.as_bytes());
}
