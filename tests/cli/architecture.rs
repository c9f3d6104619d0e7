//! The source, held against the table in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::docs::{files_in, read};

type Path = Vec<String>;

/// By module, its code without comments. Tests are left out.
fn modules() -> BTreeMap<Path, String> {
    let mut modules = BTreeMap::new();
    for file in files_in("src").iter().filter(|it| it.extension().is_some_and(|it| it == "rs")) {
        let stem = file.with_extension("");
        let path = stem.iter().skip(1).map(|it| it.to_str().unwrap().to_owned());
        let path: Path = path.filter(|name| name != "mod").collect();
        let text = read(file);
        let code = text.split("\nmod tests {").next().unwrap().lines();
        let code =
            code.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n");
        if !path.contains(&"tests".into()) && path != ["lib"] && path != ["main"] {
            modules.insert(path, code);
        }
    }
    modules
}

/// The paths of a tree such as `a::{b, c::d}` at the start of `text`, which is moved past it.
fn paths(mut prefix: Path, text: &mut &str, found: &mut Vec<Path>) {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest;
        while !text.starts_with('}') {
            paths(prefix.clone(), text, found);
            *text = text[text.find([',', '}']).unwrap()..].trim_start_matches(',').trim_start();
        }
        *text = &text[1..];
        return;
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap());
    match name {
        "crate" => prefix.clear(),
        "super" => _ = prefix.pop(),
        _ => prefix.push(name.into()),
    }
    *text = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") { paths(prefix, text, found) } else { found.push(prefix) }
}

fn imports(module: &Path, code: &str) -> Vec<Path> {
    let mut found = Vec::new();
    for start in ["crate::", "super::", "\nuse "] {
        for (at, _) in code.match_indices(start).filter(|(at, _)| !code[..*at].ends_with("::")) {
            paths(module.clone(), &mut code[at..].trim_start_matches("\nuse "), &mut found);
        }
    }
    found
}

#[test]
fn a_folder_imports_only_what_the_table_allows() {
    let page = read("docs/architecture.md");
    let names = |cell: &str| {
        let quoted = cell.split('`').skip(1).step_by(2);
        Vec::from_iter(quoted.map(|name| name.trim_end_matches('/').replace(".rs", "")))
    };
    let mut allowed = BTreeMap::<String, BTreeSet<String>>::new();
    for row in page
        .lines()
        .skip_while(|it| !it.starts_with("|---"))
        .skip(1)
        .take_while(|it| !it.is_empty())
    {
        let cells: Vec<&str> = row.split('|').collect();
        // What a folder may import, it may also reach through.
        let through =
            |name: &String| allowed[name].iter().cloned().chain([name.clone()]).collect::<Vec<_>>();
        let all: BTreeSet<String> = names(cells[3]).iter().flat_map(through).collect();
        allowed.extend(names(cells[1]).into_iter().map(|folder| (folder, all.clone())));
    }
    for folder in ["definitions", "verify"] {
        allowed.get_mut(folder).unwrap().remove("colour");
    }
    let (mut strays, mut seen) = (BTreeSet::new(), 0);
    for (module, code) in &modules() {
        let may = allowed.get(&module[0]).unwrap_or_else(|| panic!("the table lacks {module:?}"));
        let outside = imports(module, code).into_iter().filter(|path| path[0] != module[0]);
        for path in outside.filter(|path| allowed.contains_key(&path[0])) {
            seen += 1;
            if !may.contains(&path[0]) {
                strays.insert(format!("{} imports {}", module.join("::"), path[0]));
            }
        }
    }
    assert!(strays.is_empty() && seen > 500, "{strays:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let modules = modules();
    let defines = |code: &str, name: &str| {
        let kinds = ["struct", "enum", "trait", "type", "const", "static", "fn"];
        code.lines().filter(|line| !line.starts_with(' ')).any(|line| {
            let words: Vec<&str> = line.split([' ', '<', '(', ':', ';']).collect();
            words.windows(2).any(|it| kinds.contains(&it[0]) && it[1] == name)
        })
    };
    let mut graph = DiGraph::<String, ()>::new();
    let nodes: BTreeMap<_, _> =
        modules.keys().map(|it| (it, graph.add_node(it.join("::")))).collect();
    for (module, code) in &modules {
        for path in imports(module, code) {
            let Some(depth) = (1..path.len()).rev().find(|&it| modules.contains_key(&path[..it]))
            else {
                continue;
            };
            let mut below = modules
                .range(path[..depth].to_vec()..)
                .take_while(|it| it.0.starts_with(&path[..depth]));
            if let Some((source, _)) = below.find(|(_, code)| defines(code, &path[depth])) {
                graph.update_edge(nodes[module], nodes[source], ());
            }
        }
    }
    let circles = tarjan_scc(&graph).into_iter().filter(|files| files.len() > 1);
    let circles =
        Vec::from_iter(circles.map(|it| Vec::from_iter(it.iter().map(|&file| &graph[file]))));
    assert!(circles.is_empty() && graph.edge_count() > 1000, "{circles:#?}");
}
