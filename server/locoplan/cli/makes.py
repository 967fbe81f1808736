"""The commands that make a file from nothing."""

from functools import partial
from pathlib import Path

from locoplan.cli.terminal import tell, user_language
from locoplan.excel.disk import present_bytes, replace_file, require_writable
from locoplan.excel.template import sample_bytes, template_bytes
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.texts import Language, Text, say


def make_addin(out: Path | None, url: str, modules: Path | None) -> None:
    from locoplan.excel.addin import build_addin, export_modules
    from locoplan.excel.xlsx.checksum import matches_checksum, with_checksum

    language = user_language()
    if out is not None or modules is None:
        out = out or Path("locoplan.xlam")
        _require_name(out, ".xlam", language)
        old = present_bytes(out, Limits.from_environment())
        # One that came from the server has no checksum.
        ours = old and (old == build_addin(url) or matches_checksum(old))
        kept = replace_file(out, with_checksum(build_addin(url)), old if ours else None, language)
        tell(say(language, "cli.wrote_addin", path=out, url=url))
        _tell_kept(out, kept, language)
    if modules is not None:
        try:
            exported = export_modules(modules, url, partial(_tell_kept, language=language), language)
        except OSError as error:
            message = Text("disk.unwritable", path=modules, reason=error.strerror)
            raise BadInput([Fault(message)], language) from None
        tell(say(language, "cli.wrote_modules", count=len(exported), folder=modules))


def make_template(out: Path, language: Language, sample: str | None, force: bool, form: str) -> None:
    from locoplan.excel.output import earlier_output

    spoken = "pt" if language == "pt" else user_language()
    _require_name(out, ".xlsx", spoken)
    spare = earlier_output(out, Limits.from_environment()).if_spare()
    if not (force or spare) and out.exists() and out.stat().st_size:
        raise BadInput([Fault(Text("cli.exists", path=out))], spoken)
    data = sample_bytes(sample, language) if sample else template_bytes(language, form)
    kept = replace_file(out, data, spare, spoken)
    tell(say(spoken, "cli.wrote_sample" if sample else "cli.wrote_template", path=out))
    _tell_kept(out, kept, spoken)


def _require_name(out: Path, suffix: str, language: Language) -> None:
    require_writable(out, language)
    if out.suffix.lower() != suffix:
        raise BadInput([Fault(Text("cli.suffix", path=out.with_name(out.stem + suffix)))], language)


def _tell_kept(path: Path, kept: Path | None, language: Language) -> None:
    if kept:
        tell(say(language, "disk.kept", path=path, kept=kept))
