//! An editor, as far as the tests need one. In a deck's text, `‸` marks the cursor.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::Run;

pub struct Editor {
    pub run: Run,
    server: Child,
    answers: BufReader<ChildStdout>,
    /// By URI.
    diagnostics: BTreeMap<String, Value>,
    buffers: BTreeMap<String, String>,
    /// As the parameters of a request.
    cursor: Value,
}

impl Editor {
    pub fn on(run: Run) -> Self {
        let mut server =
            run.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let (diagnostics, buffers, cursor) = Default::default();
        let mut editor = Self { run, server, answers, diagnostics, buffers, cursor };
        editor
            .request("initialize", json!({ "capabilities": {}, "rootUri": editor.uri("") }))
            .unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.run.path("").canonicalize().unwrap().join(name);
        format!("file://{}", path.to_str().unwrap().replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        loop {
            match Message::read(&mut self.answers).unwrap().expect("the server has ended") {
                Message::Response(it) => return it.response_result.map_err(|error| error.message),
                Message::Notification(Notification { params, .. }) => {
                    self.diagnostics.insert(
                        params["uri"].as_str().unwrap().into(),
                        params["diagnostics"].clone(),
                    );
                }
                Message::Request(it) => panic!("{it:?}"),
            }
        }
    }

    /// Opens or changes a buffer, and saves nothing.
    pub fn edit(&mut self, name: &str, marked: &str) -> &mut Self {
        let (uri, text) = (self.uri(name), marked.replace('‸', ""));
        let before = marked.split('‸').next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        self.cursor = json!({ "textDocument": { "uri": uri }, "position": position });
        let method = match self.buffers.insert(uri.clone(), text.clone()) {
            Some(_) => "textDocument/didChange",
            None => "textDocument/didOpen",
        };
        let document = json!({ "uri": uri, "version": 1, "languageId": "psmdrc", "text": text });
        self.notify(
            method,
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
        self
    }

    /// About the cursor, with these further parameters.
    pub fn ask(&mut self, what: &str, mut params: Value) -> Result<Value, String> {
        params.as_object_mut().unwrap().extend(self.cursor.as_object().unwrap().clone());
        self.request(&format!("textDocument/{what}"), params)
    }

    /// Each as `line:start-end message`.
    pub fn errors(&mut self, name: &str) -> Vec<String> {
        // Diagnostics come before the answer to any later request.
        self.request("nothing", json!({})).unwrap_err();
        let all = self.diagnostics.get(&self.uri(name)).and_then(Value::as_array);
        let error =
            |it: &Value| format!("{} {}", span(&it["range"]), it["message"].as_str().unwrap());
        all.into_iter().flatten().map(error).collect()
    }

    /// Each as `file line:start-end`.
    pub fn places(&mut self, what: &str) -> Vec<String> {
        let found = self.ask(what, json!({ "context": { "includeDeclaration": true } })).unwrap();
        let place = |it: &Value| {
            format!(
                "{} {}",
                it["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
                span(&it["range"])
            )
        };
        found.as_array().into_iter().flatten().map(place).collect()
    }

    /// The file's text once these edits are made.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let saved = || String::from_utf8(self.run.read(name)).unwrap();
        let mut units = Vec::from_iter(
            self.buffers.get(&self.uri(name)).cloned().unwrap_or_else(saved).encode_utf16(),
        );
        for edit in edits.as_array().into_iter().flatten().rev() {
            let [start, end] = ["start", "end"].map(|end| {
                let [line, character] = ["line", "character"]
                    .map(|it| edit["range"][end][it].as_u64().unwrap() as usize);
                units.split_inclusive(|&it| it == 10).take(line).map(<[_]>::len).sum::<usize>()
                    + character
            });
            units.splice(start..end, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&units).unwrap()
    }

    pub fn exit_code(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // Waiting closes the server's input, which ends it.
        _ = self.server.wait();
    }
}

fn span(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}
