//! The language server: a file for each thing that an editor may ask. All that it knows of the
//! language comes from `deck`.

mod completion;
mod diagnostics;
mod document;
mod hover;
mod navigation;
mod rename;
mod uris;
mod workspace;

use std::error::Error;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use lsp_types::{DocumentFormattingParams, InitializeParams, TextEdit};
use serde_json::json;

use crate::deck;
use diagnostics::Published;
use workspace::Workspace;

/// Runs until the editor leaves. Gives whether it asked for a shutdown first.
pub(crate) fn serve() -> Result<bool, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let (id, params) = connection.initialize_start()?;
    let mut workspace = Workspace::new(&serde_json::from_value::<InitializeParams>(params)?);
    let capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
        "completionProvider": { "triggerCharacters": ["@", "$"] },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentFormattingProvider": true,
    });
    let server = json!({ "name": "psmdrc", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, json!({ "capabilities": capabilities, "serverInfo": server }))?;
    let was_shut_down = listen(&connection, &mut workspace)?;
    drop(connection);
    threads.join()?;
    Ok(was_shut_down)
}

fn listen(connection: &Connection, workspace: &mut Workspace) -> Result<bool, Box<dyn Error>> {
    let (mut published, mut is_stale) = (Published::default(), false);
    loop {
        // While keystrokes queue up, only the last is worth checking.
        let waiting = connection.receiver.try_recv().ok();
        if !matches!(waiting, Some(Message::Notification(_))) && std::mem::take(&mut is_stale) {
            for params in published.update(workspace) {
                let method = notification::PublishDiagnostics::METHOD.into();
                connection.sender.send(Notification::new(method, params).into())?;
            }
        }
        match waiting.or_else(|| connection.receiver.recv().ok()) {
            Some(Message::Request(request)) if connection.handle_shutdown(&request)? => {
                return Ok(true);
            }
            Some(Message::Request(request)) => {
                connection.sender.send(answer(workspace, request).into())?
            }
            Some(Message::Notification(it)) if it.method == notification::Exit::METHOD => {
                return Ok(false);
            }
            Some(Message::Notification(it)) => is_stale |= take_in(workspace, it).is_some(),
            Some(Message::Response(_)) => {}
            None => return Ok(false),
        }
    }
}

/// `None` if it changes nothing.
fn take_in(workspace: &mut Workspace, Notification { method, params }: Notification) -> Option<()> {
    let document = &params["textDocument"];
    let (uri, version) =
        (document["uri"].as_str().and_then(|it| it.parse().ok()), document["version"].as_i64());
    match method.as_str() {
        notification::DidOpenTextDocument::METHOD => {
            workspace.set(uri?, version? as i32, document["text"].as_str()?);
            workspace.look_again();
        }
        notification::DidChangeTextDocument::METHOD => {
            let text = params["contentChanges"].as_array()?.last()?["text"].as_str()?;
            workspace.set(uri?, version? as i32, text);
        }
        notification::DidCloseTextDocument::METHOD => workspace.close(&uri?),
        notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => {
            workspace.look_again();
        }
        _ => return None,
    }
    Some(())
}

fn answer(workspace: &mut Workspace, request: Request) -> Response {
    use request::*;
    if [Rename::METHOD, References::METHOD].contains(&request.method.as_str()) {
        workspace.look_again();
    }
    match request.method.as_str() {
        Completion::METHOD => reply::<Completion>(request, |it| {
            Ok(completion::at(workspace, &it.text_document_position))
        }),
        HoverRequest::METHOD => reply::<HoverRequest>(request, |it| {
            Ok(hover::at(workspace, &it.text_document_position_params))
        }),
        GotoDefinition::METHOD => reply::<GotoDefinition>(request, |it| {
            Ok(navigation::definition(workspace, &it.text_document_position_params))
        }),
        References::METHOD => {
            reply::<References>(request, |it| Ok(navigation::references(workspace, &it)))
        }
        PrepareRenameRequest::METHOD => {
            reply::<PrepareRenameRequest>(request, |it| rename::prepare(workspace, &it).map(Some))
        }
        Rename::METHOD => reply::<Rename>(request, |it| rename::rename(workspace, &it).map(Some)),
        Formatting::METHOD => reply::<Formatting>(request, |it| Ok(format(workspace, &it))),
        method => Response::new_err(
            request.id,
            ErrorCode::MethodNotFound as i32,
            format!("{method} is not served"),
        ),
    }
}

fn reply<R: request::Request>(
    request: Request,
    serve: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Response {
    match serde_json::from_value(request.params).map(serve) {
        Ok(Ok(result)) => Response::new_ok(request.id, result),
        Ok(Err(why)) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, why),
        Err(error) => {
            Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string())
        }
    }
}

/// A file with a syntax error is left as it is; its diagnostics say why.
fn format(workspace: &Workspace, params: &DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let document = workspace.document(&uris::path_of(&params.text_document.uri))?;
    let new_text = deck::formatted(&document.path, &document.written).ok()?;
    let is_same = new_text == document.written.trim_start_matches('\u{FEFF}');
    let edit = TextEdit { range: document.range(&(0..document.text.len())), new_text };
    Some(Vec::from_iter((!is_same).then_some(edit)))
}
