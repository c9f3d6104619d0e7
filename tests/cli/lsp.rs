//! `psmdrc lsp`, spoken to as an editor would. `tests/acceptance/editors.py` uses a real one.

mod client;

use serde_json::{Value, json};

use crate::support::Run;
use client::Editor;

const LAYERS: &str = "my pdk/é.rule";
const INCLUDE: &str = "include \"my pdk/é.rule\"\n";

fn editor() -> Editor {
    let layers = "layer metal1 = 11/0\n# The least width.\nlet least = 0.065um\ntemplate wide(of, by) = grow(of, by)\n";
    Editor::on(Run::deck("").file(LAYERS, layers))
}

fn typing<'a>(editor: &'a mut Editor, text: &str) -> &'a mut Editor {
    editor.edit("deck.rule", &format!("{INCLUDE}{text}"))
}

#[test]
fn errors_follow_unsaved_buffers_through_includes() {
    let mut editor = editor();
    let errors = typing(&mut editor, "check W: width(metl1) >= least").errors("deck.rule");
    assert_eq!(errors, ["1:15-20 unknown name `metl1`\ndid you mean `metal1`?"]);
    assert_eq!(
        editor.edit(LAYERS, "layer metl1 = 1/0\nlet least = 1nm").errors("deck.rule"),
        [""; 0]
    );
    editor.edit(LAYERS, "layer metl1 = 1/0\nlet least = 1nn");
    assert_eq!(editor.errors("deck.rule"), ["0:8-23 in é.rule: unknown unit `nn`"]);
    assert_eq!(editor.errors(LAYERS).len(), 1);
    editor
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri(LAYERS) } }));
    assert!(editor.errors(LAYERS).is_empty() && editor.errors("deck.rule")[0].contains("metl1"));
}

#[test]
fn an_error_in_a_closed_file_is_shown_there_until_it_is_no_longer_included() {
    let mut editor = Editor::on(Run::deck("").file("bad.rule", "\ngrid 5"));
    assert!(
        editor.edit("deck.rule", "include \"bad.rule\"").errors("bad.rule")[0]
            .starts_with("1:5-6 missing unit")
    );
    assert!(editor.edit("deck.rule", "").errors("bad.rule").is_empty());
    assert_eq!(editor.edit("deck.rule", "include \"new.rule\"").errors("deck.rule").len(), 1);
    assert!(editor.edit("new.rule", "grid 5nm").errors("deck.rule").is_empty());
}

#[cfg(unix)]
#[test]
fn the_stream_of_the_editor_is_not_read_as_an_included_file() {
    let errors = editor().edit("deck.rule", "include \"/dev/stdin\"").errors("deck.rule");
    assert!(errors[0].contains("no regular file"), "{errors:?}");
}

#[test]
fn a_fragment_is_read_as_a_part_of_the_deck_that_includes_it() {
    let mut editor =
        Editor::on(Run::deck("layer m = 1/0\ninclude \"parts/a.rule\"").file("parts/a.rule", ""));
    assert!(
        editor.edit("parts/a.rule", "check W: width(m‸) >= 1nm").errors("parts/a.rule").is_empty()
    );
    assert_eq!(editor.places("definition"), ["deck.rule 0:6-7"]);
    assert_eq!(editor.edit("parts/a.rule", "device m or q").errors("parts/a.rule").len(), 1);
}

#[test]
fn positions_count_utf_16_units_and_the_lines_of_an_editor() {
    let mut editor = editor();
    editor.edit("deck.rule", "\u{feff}let 𝑎 = 1nm\r\n#\u{2028}let l = [\"😀é\", ‸𝑎, gone]\r\n");
    assert!(editor.errors("deck.rule")[0].starts_with("1:22-26 unknown name `gone`"));
    assert_eq!(editor.places("references"), ["deck.rule 0:5-7", "deck.rule 1:18-20"]);
}

#[test]
fn completion_follows_the_place() {
    let mut editor = editor();
    for (text, wanted, unwanted) in [
        ("ch‸", "check", "metal1"),
        ("check A: ‸", "enclosure", "metal1"),
        ("check A: width(me‸", "metal1", "metric"),
        ("check A: width(metal1, ‸", "metric", "sides"),
        ("check A: width(metal1, metric = ‸", "projected", "metal1"),
        ("check A: width(metal1) >= ‸\nlet later = 1", "least", "later"),
        ("check A: width(metal1) >= 65n‸", "nm", "least"),
        ("layer a = metal1 ‸", "interacting", "check"),
        ("layer a = select(metal1, ‸", "rectangle", "check"),
        ("layer a = wide(metal1, ‸", "by", "check"),
        ("dark-field D on metal1 {\n  b = 1nm\n  ‸", "phases", "masks"),
        ("dark-field D on metal1 {\n  fix ‸", "split", "stitch"),
        ("dark-field D on metal1 { b = 1nm, fix space { method = ‸", "one-shot", "cost"),
        ("optics o { illumination = ‸", "partial", "least"),
        ("template t(own) {\n  check A: width(‸\n}", "own", "of"),
        ("for n in [1] { device metal$‸ }", "n", "metal1"),
        ("template t() {}\nuse ‸", "t", "wide"),
        ("check A: count(1/0) == 0\nexample e {\n  breaks ‸", "A", "metal1"),
        ("example e {\n  draw metal1: ‸", "polygon", "metal1"),
        ("include \"my pdk/‸", "my pdk/é.rule", "check"),
        ("include \"@‸", "@sky130/drc.rule", "deck.rule"),
    ] {
        let items = typing(&mut editor, text).ask("completion", json!({})).unwrap();
        let has = |label| items.as_array().unwrap().iter().any(|it| it["label"] == label);
        assert!(has(wanted) && !has(unwanted), "{text}: {items}");
    }
    let items = typing(&mut editor, "check A: width(1/0, edge-u‸) >= 1nm")
        .ask("completion", json!({}))
        .unwrap();
    let item = items.as_array().unwrap().iter().find(|it| it["label"] == "edge-up-to").unwrap();
    assert!(editor.edited("deck.rule", &json!([item["textEdit"]])).contains("(1/0, edge-up-to)"));
    assert_eq!(typing(&mut editor, "# me‸").ask("completion", json!({})), Ok(Value::Null));
}

#[test]
fn hover_gives_values_and_units() {
    let mut editor = editor();
    for (text, wanted) in [
        ("grid le‸ast", "# The least width.\nleast = 65nm = 0.065um  # a length"),
        ("let ‸a = least * 2um", "a = 130000nm2 = 0.13um2  # an area"),
        ("grid 0.0‸05um", "5nm = 0.005um  # a length"),
        (
            "layer a‸ = edges(wide(metal1, least))",
            "a = edges(wide(metal1, 65nm))  # a layer of edges",
        ),
        (
            "for n in [1, 2] { check W‸$n: width(metal1) >= n * least }",
            "W1: width(metal1) >= 65nm  # a rule\nW2: width(metal1) >= 130nm",
        ),
        ("device wide(metal1, ‸by = 1nm)", "by = 1nm"),
        ("check A: ‸enclosure(1/0, 2/0) >= 1nm", "enclosure(inner, outer)  # a length"),
        ("check A: space(1/0, ‸wider-than = 1um) >= 1nm", "a setting of `space`; takes a length"),
        ("outline 1/0 { ‸grow = [x] }", "takes x, y"),
        ("let ‸t = \"```\"", "````psmdrc\nt = \"```\""),
    ] {
        let hover = typing(&mut editor, text).ask("hover", json!({})).unwrap();
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|it| it.contains(wanted)),
            "{text}: {hover}"
        );
    }
}

#[test]
fn definitions_are_found_across_includes_splices_and_branches() {
    let mut editor = editor();
    for (text, wanted) in [
        ("device ‸metal1", "%C3%A9.rule 0:6-12"),
        ("for n in [1] { device me‸tal$n }", "%C3%A9.rule 0:6-12"),
        ("for n in [1] { device metal$(‸n + 0) }", "deck.rule 1:4-5"),
        ("if false { grid ‸least }", "%C3%A9.rule 2:4-9"),
        ("template t(least) = ‸least", "deck.rule 1:11-16"),
        ("device wide(metal1, ‸by = 1nm)", "%C3%A9.rule 3:18-20"),
        ("include \"@sky130/la‸yers\"", "layers.rule 0:0-0"),
    ] {
        assert_eq!(typing(&mut editor, text).places("definition"), [wanted], "{text}");
    }
    let found = typing(&mut editor, "include \"@sky130/layers\"\ndevice ‸diff")
        .ask("definition", json!({}))
        .unwrap();
    let copy = found[0]["uri"].as_str().unwrap()["file://".len()..].replace("%40", "@");
    let line = found[0]["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert_eq!(
        std::fs::read_to_string(copy).unwrap().lines().nth(line),
        Some("layer diff = 65/20")
    );
}

fn renamed(editor: &mut Editor, text: &str, new: &str) -> Result<String, String> {
    let edit = typing(editor, text).ask("rename", json!({ "newName": new }))?;
    Ok(editor.edited("deck.rule", &edit["changes"][editor.uri("deck.rule")]).replace(INCLUDE, ""))
}

#[test]
fn rename_reaches_every_deck_that_shares_the_name_and_no_other() {
    let mut editor = editor();
    for (name, text) in
        [("user.rule", format!("{INCLUDE}grid least")), ("own.rule", "let least = 1".into())]
    {
        std::fs::write(editor.run.path(name), text).unwrap();
    }
    let edit =
        typing(&mut editor, "grid ‸least").ask("rename", json!({ "newName": "min" })).unwrap();
    let changed = |name| editor.edited(name, &edit["changes"][editor.uri(name)]).contains(" min");
    assert_eq!(
        ["deck.rule", LAYERS, "user.rule", "own.rule"].map(changed),
        [true, true, true, false]
    );
}

#[test]
fn examples_belong_to_the_deck_beside_them_without_an_include() {
    const EXAMPLES: &str = "deck.test.rule";
    let example = "example e { draw m: box(0, 0, 1nm, 1nm) }";
    let mut editor = Editor::on(Run::deck("").file(EXAMPLES, example));
    let edit = editor
        .edit("deck.rule", "layer ‸m = 1/0\ncheck W: width(m) >= 1nm")
        .ask("rename", json!({ "newName": "k" }))
        .unwrap();
    assert!(editor.edited(EXAMPLES, &edit["changes"][editor.uri(EXAMPLES)]).contains("draw k:"));
    assert_eq!(editor.edit(EXAMPLES, &example.replace("m:", "‸m:")).errors(EXAMPLES), [""; 0]);
    assert_eq!(editor.places("definition"), ["deck.rule 0:6-7"]);
    let errors = editor.edit("deck.rule", "layer m = 1/0\ngrid 5").errors(EXAMPLES);
    assert!(errors[0].starts_with("0:0-0 in deck.rule: missing unit"), "{errors:?}");
}

#[test]
fn rename_follows_scopes_splices_and_what_does_not_run() {
    let mut editor = editor();
    for (text, wanted) in [
        (
            "let ‸a = 1nm # a\nif false { grid (a) }\ntemplate t(a) = a\ntemplate u() = a",
            "let b-c = 1nm # a\nif false { grid (b-c) }\ntemplate t(a) = a\ntemplate u() = b-c",
        ),
        (
            "for ‸n in [1] { check W$n_x: width(metal$(n * 1)) >= 1nm }\nfor n in [2] {}",
            "for b-c in [1] { check W$(b-c)_x: width(metal$(b-c * 1)) >= 1nm }\nfor n in [2] {}",
        ),
        (
            "template t(‸x) = grow(1/0, x = x)\ndevice t(x = 1nm)",
            "template t(b-c) = grow(1/0, x = b-c)\ndevice t(b-c = 1nm)",
        ),
        (
            "let ‸length = 1nm\ncheck A: length(edges(1/0, length > length)) >= length",
            "let b-c = 1nm\ncheck A: length(edges(1/0, length > b-c)) >= b-c",
        ),
        ("let ‸a = 1nm\ngrid b-c", "let b-c = 1nm\ngrid b-c"),
        ("let ‸metals = 2\ntemplate t(n) = metal$n", "let b-c = 2\ntemplate t(n) = metal$n"),
        (
            "layer ‸holes = holes(1/0)\ndevice holes(holes)",
            "layer b-c = holes(1/0)\ndevice holes(b-c)",
        ),
        (
            "check ‸A: count(1/0) == 0\nexample A { draw 1/0: box(0, 0, 1nm, 1nm)\nbreaks A }",
            "check b-c: count(1/0) == 0\nexample A { draw 1/0: box(0, 0, 1nm, 1nm)\nbreaks b-c }",
        ),
    ] {
        assert_eq!(renamed(&mut editor, text, "b-c").as_deref(), Ok(wanted));
    }
}

#[test]
fn a_rename_that_is_not_safe_is_refused() {
    let mut editor = editor();
    for (text, new, why) in [
        ("grid ‸least", "layer", "reserved"),
        ("grid ‸least", "a b", "is no name"),
        ("grid ‸least", "metal1", "means something else"),
        ("template t(a) = a + ‸least", "a", "means something else"),
        ("template t(‸a) = a + least", "least", "means something else"),
        ("let n = 2\nlet k$n = 1\ngrid ‸least", "k2", "means something else"),
        ("for n in [1] { layer ‸k = 2/0\ndevice metal$n }", "metal1", "means something else"),
        ("let ‸f = false\nif true {}", "true", "means something else"),
        ("template ‸t(a, b) = a\ndevice grow(1/0, 1nm)", "grow", "means something else"),
        (
            "check ‸A: count(1/0) == 0\ngroup G { check B: count(2/0) == 0 }
example e { draw 1/0: box(0, 0, 1nm, 1nm)\nallows A\npasses B }",
            "G",
            "means something else",
        ),
        ("let n = 1\ndevice ‸metal1 or metal$n", "m", "spelled with a `$`, at"),
        ("device ‸metal1\ntemplate t(n) = metal$n", "m", "does not run"),
        (
            "layer ‸vertical = 1/0\ntemplate t() = edges(1/0, vertical)",
            "m",
            "a word of the language",
        ),
        ("grid ‸least\nlet a = (least", "m", "syntax error"),
        ("include \"@sky130/layers\"\ndevice ‸diff", "m", "in a shipped deck"),
        ("check A: ‸width(1/0) >= 1nm", "m", "not a name that a deck defines"),
    ] {
        let refusal = renamed(&mut editor, text, new);
        assert!(refusal.as_ref().is_err_and(|it| it.contains(why)), "{text}: {refusal:?}");
    }
}

#[test]
fn formatting_is_that_of_fmt_and_spares_a_broken_file() {
    let mut editor = editor();
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    let edits = editor
        .edit("deck.rule", "group g{\r\nlet a=\"😀\"}")
        .ask("formatting", options.clone())
        .unwrap();
    assert_eq!(editor.edited("deck.rule", &edits), "group g {\r\n    let a = \"😀\" }\r\n");
    assert_eq!(editor.edit("deck.rule", "let a=(").ask("formatting", options), Ok(Value::Null));
}

#[test]
fn no_request_on_a_half_typed_deck_ends_the_server() {
    let deck: Vec<char> = crate::docs::read("examples/metal1.test.rule").chars().chain(
        "template t(n) { layer é$n_$(n + 1) = grow(1/0, x = -5 µm) }\nuse t(1)\ndark-field D on 1/0 { fix space }".chars()).collect();
    let (mut editor, mut random) = (editor(), fastrand::Rng::with_seed(3));
    for _ in 0..150 {
        let (mut text, at) = (deck.clone(), random.usize(..deck.len()));
        let typed = random.choice(["‸", "$‸", "(‸", "{‸", "}‸", "\"‸", "😀‸", "$(‸"]).unwrap();
        text.splice(at..deck.len().min(at + random.choice([0, 3, 999]).unwrap()), typed.chars());
        editor.edit("deck.rule", &String::from_iter(text));
        for what in ["completion", "hover", "definition", "references", "rename"] {
            let context = json!({ "includeDeclaration": false, "triggerKind": 1 });
            let answer = editor.ask(what, json!({ "newName": "z", "context": context }));
            assert!(answer.is_ok() || what == "rename", "{answer:?}");
        }
    }
    assert!(editor.request("textDocument/hover", json!({ "position": 5 })).is_err());
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!([editor.exit_code(), self::editor().exit_code()], [Some(0), Some(1)]);
}
