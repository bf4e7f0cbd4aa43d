"""`sep lsp` with a real client. SEP names another command than the installed one."""

import asyncio
import os
import sys
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types

SEP = os.environ.get("SEP", str(Path(sys.executable).with_name("sep")))
MODEL = """table plants = "plants.csv" key name;
param demand = 1200; set T = 1..24;
var p[g in plants, t in T] >= 0;
minimize sum(2*g.cost*p[g, t]^2 for g in plants, t in T);
balance[t in T]: sum(p[:, t]) = demand;
"""


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=[SEP, "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    await lsp_client.initialize_session(types.InitializeParams(capabilities=pytest_lsp.client_capabilities("neovim")))
    yield
    await lsp_client.shutdown_session()


def place_of(text, offset):
    line = text[:offset].rpartition("\n")[2]
    return types.Position(text[:offset].count("\n"), len(line.encode("utf-16-le")) // 2)


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder, self.text, self.version = client, folder, "", 0
        self.document = types.TextDocumentIdentifier((folder / "never saved.sep").as_uri())

    def offset_of(self, place):
        return next(k for k in range(len(self.text) + 1) if place_of(self.text, k) == place)

    def span_of(self, span):
        return slice(self.offset_of(span.start), self.offset_of(span.end))

    def edited(self, edit):
        span = self.span_of(edit.range)
        return self.text[: span.start] + edit.new_text + self.text[span.stop :]

    async def type(self, text):
        """Sends only what has changed. A ‸ marks the cursor. Returns the diagnostics."""
        self.cursor, text = place_of(text, text.find("‸")), text.replace("‸", "")
        self.version += 1
        if self.version == 1:
            item = types.TextDocumentItem(self.document.uri, "sep", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            same = len(os.path.commonprefix([text, self.text]))
            rest = types.Range(place_of(text, same), place_of(self.text, len(self.text)))
            document = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.document.uri)
            changes = [types.TextDocumentContentChangePartial(rest, text[same:])]
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))
        self.text = text
        await asyncio.wait_for(self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), 60)
        return self.client.diagnostics[self.document.uri]

    async def ask(self, request, parameters, is_enough=lambda answer: True):
        """On a slow machine, the first answers may come before the tables have been read."""
        for _ in range(300):
            answer = await request(parameters(text_document=self.document, position=self.cursor))
            if is_enough(answer):
                break
            await asyncio.sleep(0.1)
        return answer

    async def completions(self, text):
        await self.type(text)
        return await self.ask(self.client.text_document_completion_async, types.CompletionParams, bool)

    async def hover_shows(self, text, words):
        await self.type(text)
        hover = await self.ask(
            self.client.text_document_hover_async,
            types.HoverParams,
            lambda answer: answer and words in answer.contents.value,
        )
        assert words in hover.contents.value


@pytest.fixture
def editor(client, tmp_path):
    folder = tmp_path / "plans é"
    folder.mkdir()
    (folder / "plants.csv").write_text("name,cost,Max MW\nOak,3,50\nElm,4,x\n")
    return Editor(client, folder)


async def test_diagnostics_follow_the_text_in_utf_16(editor):
    assert not await editor.type(MODEL)
    (problem,) = await editor.type(MODEL + '/* 🌲é */ print "🌲"; /* 🌲 */ sum(p) <= suply;')
    assert editor.text[editor.span_of(problem.range)] == "suply"
    (problem,) = await editor.type(MODEL + 'p[g, 1] <= g."Max MW" for g in plants;')
    assert "plants.csv, line 3" in problem.message and problem.range.start.line == 5
    (problem,) = await editor.type(MODEL.replace("plants.csv", "gone.csv"))
    assert "cannot read" in problem.message
    assert not await editor.type(MODEL + "sum(p) <= -1;"), "only a solve could tell that it is infeasible"


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("= demand", "= demnd"),
        ("g.cost", "g.cots"),
        ("1..24;", "1..24"),
        ("^2", "²"),
        ("minimize", "min"),
        ("sum(2", "sume(2"),
        ("2*g", "2g"),
    ],
)
async def test_a_quick_fix_mends_the_model(editor, right, wrong):
    (problem,) = await editor.type("/* 🌲 */ " + MODEL.replace(right, wrong))
    asked = types.CodeActionParams(
        text_document=editor.document, range=problem.range, context=types.CodeActionContext([problem])
    )
    (fix,) = await editor.client.text_document_code_action_async(asked)
    (edit,) = fix.edit.changes[editor.document.uri]
    assert editor.edited(edit) == "/* 🌲 */ " + MODEL


@pytest.mark.parametrize("text", ["minimize tan(x);", "var x int;", "minimize x; subject too x >= 1;"])
async def test_a_guess_is_no_quick_fix(editor, text):
    problem, *_ = await editor.type(text)
    asked = types.CodeActionParams(
        text_document=editor.document, range=problem.range, context=types.CodeActionContext([problem])
    )
    assert not await editor.client.text_document_code_action_async(asked)


async def test_completion_in_broken_text(editor):
    for line in ("print plants.‸", "cap[g in plants]: p[g, 1] <= g.co‸", "print sum(h.‸"):
        assert [item.label for item in await editor.completions(MODEL + line)] == ["name", "cost", '"Max MW"']
    items = await editor.completions(MODEL + "param half = ; cap[hour in T]: sum(p[k, 1] for k in plants) <= de‸")
    labels = {item.label for item in items}
    assert {"demand", "half", "hour", "sqrt", "for"} <= labels and not {"k", "g"} & labels
    functions = [item for item in items if item.kind == types.CompletionItemKind.Function]
    assert len(functions) > 40 and all(item.documentation for item in functions)


async def test_hover(editor):
    await editor.hover_shows(MODEL + "print ‸p", '2 keys, "Oak" to "Elm" × 24 keys, 1 to 24')
    await editor.hover_shows(MODEL + "print dem‸and +", "= 1200")
    await editor.hover_shows(MODEL + "print pla‸nts", "2 rows; columns name, cost")
    await editor.hover_shows(MODEL + "print cum‸sum(", "running totals")


@pytest.mark.parametrize(
    ("use", "definition"),
    [
        ("= ‸demand", "demand ="),
        ("*‸p[", "p[g in"),
        ("g, ‸t]^2", "t in T);"),
        (":, t‸]", "t in T]:"),
        ("g.co‸st", "plants ="),
    ],
)
async def test_definition(editor, use, definition):
    await editor.type(MODEL.replace(use.replace("‸", ""), use) + "print (")
    found = await editor.ask(editor.client.text_document_definition_async, types.DefinitionParams, bool)
    assert editor.offset_of(found.range.start) == MODEL.index(definition)


async def test_formatting(editor):
    asked = types.DocumentFormattingParams(editor.document, types.FormattingOptions(2, True))
    await editor.type("minimize   x1^2+x2^2 ; # 🌲")
    (edit,) = await editor.client.text_document_formatting_async(asked)
    assert editor.edited(edit).startswith("minimize x1^2 + x2^2;")
    await editor.type("minimize   (")
    assert not await editor.client.text_document_formatting_async(asked)


async def test_a_huge_table_is_only_sampled(editor):
    with open(editor.folder / "plants.csv", "w") as table:
        table.write("name,cost\n" + "".join(f"n{k},{k % 7 + 1}\n" for k in range(100_000)))
        table.truncate(50 << 30)
    assert not await editor.type(MODEL + 'p["beyond the sample", 1] <= 1;')
    (problem,) = await editor.type(MODEL.replace("g.cost", "g.cots"))
    assert "did you mean `cost`" in problem.message


async def test_a_table_that_is_a_pipe_is_not_opened(editor):
    os.mkfifo(editor.folder / "pipe.csv")
    (problem,) = await editor.type(MODEL.replace("plants.csv", "pipe.csv"))
    assert "cannot read" in problem.message
