"""The commands and their options. Each imports what it needs, so that `--help` is quick."""

import argparse
import textwrap
from pathlib import Path

from locoplan.cli.terminal import user_language
from locoplan.commands import COMMANDS
from locoplan.excel.template import FORMS, SAMPLES
from locoplan.texts import LANGUAGES, say
from locoplan.version import __version__

_LAST_PORT = 65535
_METAVARS = {"now": "TIME", "scenario": "NAME", "time_limit": "S"}


def run(words: list[str]) -> int:
    """Carry out a command line and give its exit code."""
    parser = _parser()
    asked = parser.parse_args(words)
    match asked.command:
        case name if command := COMMANDS.get(name):
            from locoplan.cli import runs

            if command.searches == "none":
                return runs.report(command, asked.book)
            options = {option: getattr(asked, option) for option in command.options}
            return runs.plan(command, asked.book, asked.output, asked.json, options)
        case "serve":
            from locoplan.web import server

            server.serve(asked.host, asked.port)
        case "addin":
            from locoplan.cli.makes import make_addin

            make_addin(asked.output, asked.url, asked.modules)
        case "template":
            from locoplan.cli.makes import make_template

            make_template(asked.output, asked.language, asked.sample, asked.force, asked.form)
        case _:
            parser.exit(2, parser.format_help())
    return 0


def _parser() -> argparse.ArgumentParser:
    """The standard library's parser, since the richer ones add a fifth of a second to every command."""
    parser = argparse.ArgumentParser(
        "locoplan",
        description=_help("locoplan"),
        epilog=_help("epilog"),
        formatter_class=_Paragraphs,
        allow_abbrev=False,
    )
    parser.add_argument(
        "--version", action="version", version=f"locoplan {__version__}", help=_help("version")
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    *on_a_book, serve, addin, template = (
        commands.add_parser(
            name,
            help=_help(name).partition("\n")[0],
            description=_help(name),
            formatter_class=_Paragraphs,
            allow_abbrev=False,
        )
        for name in (*COMMANDS, "serve", "addin", "template")
    )
    for verb, command in zip(on_a_book, COMMANDS.values(), strict=True):
        verb.add_argument("book", metavar="BOOK", type=Path, help=_help("book"))
        if command.searches != "none":
            verb.add_argument("-o", "--output", metavar="OUT", type=Path, help=_help("out"))
            verb.add_argument("--json", action="store_true", help=_help("json"))
        for option in reversed(command.options):
            flag, kind = "--" + option.replace("_", "-"), _seconds if option == "time_limit" else str
            verb.add_argument(flag, metavar=_METAVARS[option], type=kind, help=_help(option))
    serve.add_argument("--host", metavar="ADDRESS", default="127.0.0.1", help=_help("host"))
    serve.add_argument("--port", metavar="NUMBER", type=_port, default=8000, help=_help("port"))

    addin.add_argument("-o", "--output", metavar="FILE", type=Path, help=_help("addin_out"))
    addin.add_argument("--url", default="http://127.0.0.1:8000", help=_help("url"))
    addin.add_argument("--modules", metavar="FOLDER", type=Path, help=_help("modules"))

    template.add_argument(
        "-o", "--output", metavar="BOOK", type=Path, required=True, help=_help("template_out")
    )
    template.add_argument("--language", choices=LANGUAGES, default="en", help=_help("language"))
    contents = template.add_mutually_exclusive_group()
    contents.add_argument("--sample", choices=SAMPLES, help=_help("sample"))
    contents.add_argument("--form", choices=FORMS, default=FORMS[0], help=_help("form"))
    template.add_argument("--force", action="store_true", help=_help("force"))
    return parser


class _Paragraphs(argparse.HelpFormatter):
    """Wraps each line of a description by itself, so that paragraphs and examples keep their shape."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(textwrap.fill(line, width) for line in text.splitlines())


def _help(topic: str) -> str:
    return say(user_language(), f"cli.help.{topic}")


def _seconds(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(say(user_language(), "cli.not_seconds", value=text)) from None


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _LAST_PORT:
        raise argparse.ArgumentTypeError(say(user_language(), "cli.not_a_port", value=text))
    return int(text)
