"""Sessions with the language server, under the capabilities of real editors."""

import asyncio
import os

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

pytestmark = pytest.mark.asyncio

GRAPH = "nodes:\r\n  write:\r\n    state_key: draft\r\n    variables: {é😀: '{state.drfat}'}\r\n"


@pytest_lsp.fixture(
    params=["neovim", "visual-studio-code"],
    config=ClientServerConfig(server_command=[os.environ["POLYEXPR"], "lsp"]),
)
async def client(request, lsp_client: LanguageClient):
    """Start a session, and afterwards shut it down."""

    @lsp_client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def accept(params):
        return None

    await lsp_client.initialize_session(types.InitializeParams(capabilities=client_capabilities(request.param)))
    yield
    await lsp_client.shutdown_session()
    assert lsp_client._server.returncode == 0


async def _diagnostics(client, uri):
    await asyncio.wait_for(client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), 30)
    return list(client.diagnostics[uri])


async def _open(client, uri, text):
    client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "yaml", 0, text)))
    return await _diagnostics(client, uri)


async def _edit(client, uri, version, edit):
    document = types.VersionedTextDocumentIdentifier(version=version, uri=uri)
    change = types.TextDocumentContentChangePartial(range=edit.range, text=edit.new_text)
    client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
    return await _diagnostics(client, uri)


def _range(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


async def test_open_fix_edit_complete_and_close(client, tmp_path):
    """A slip is found and mended, and a name is typed with help."""
    uri = (tmp_path / "my graph.yaml").as_uri()
    document = types.TextDocumentIdentifier(uri)
    (slip,) = await _open(client, uri, GRAPH)
    assert slip.range == _range(3, 29, 34)

    asked = types.CodeActionParams(document, slip.range, types.CodeActionContext([slip]))
    (fix,) = await client.text_document_code_action_async(asked)
    assert await _edit(client, uri, 1, fix.edit.changes[uri][0]) == []

    (broken,) = await _edit(client, uri, 2, types.TextEdit(_range(3, 31, 37), ""))
    assert broken.message.startswith("invalid YAML")
    items = await client.text_document_completion_async(types.CompletionParams(document, types.Position(3, 31)))
    (draft,) = (item for item in items if item.label == "draft")
    await _edit(client, uri, 3, draft.text_edit)
    assert await _edit(client, uri, 4, types.TextEdit(_range(3, 34, 34), "}'}")) == []

    defined = await client.text_document_definition_async(types.DefinitionParams(document, types.Position(3, 30)))
    assert defined == types.Location(uri, _range(2, 15, 20))
    assert await _edit(client, uri, 5, types.TextEdit(_range(2, 15, 20), "essay")) != []
    client.text_document_did_close(types.DidCloseTextDocumentParams(document))
    assert await _diagnostics(client, uri) == []


async def test_a_saved_project_file_and_a_changed_schema_take_effect(client, tmp_path):
    """The settings are read again without a restart."""
    uri, project, schema = (tmp_path / "rule.cel").as_uri(), tmp_path / "polyexpr.toml", tmp_path / "data.json"
    assert await _open(client, uri, "size(name) > 1") == []

    project.write_text("schema = 'data.json'")
    schema.write_text('{"properties": {"names": {}}}')
    client.text_document_did_save(types.DidSaveTextDocumentParams(types.TextDocumentIdentifier(project.as_uri())))
    (unknown,) = await _diagnostics(client, uri)
    assert "did you mean `names`?" in unknown.message

    schema.write_text('{"properties": {"name": {"type": "string"}}}')
    client.text_document_did_save(types.DidSaveTextDocumentParams(types.TextDocumentIdentifier(schema.as_uri())))
    assert await _diagnostics(client, uri) == []
    asked = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(0, 6))
    assert "name: string" in (await client.text_document_hover_async(asked)).contents.value
