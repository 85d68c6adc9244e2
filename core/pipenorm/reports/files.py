"""Writing a file whole or not at all, and never over an input."""

import os
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pipenorm.errors import refuse
from pipenorm.text import say


def check_target(path: Path, inputs: Iterable[Path]) -> None:
    with suppress(OSError):
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise refuse(
                path,
                say(
                    "this is an input; choose another name",
                    "este é um arquivo de entrada; escolha outro nome",
                ),
            )


def write_file(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    check_target(path, inputs)
    draft = path.with_name(f".pipenorm-{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise refuse(
            path, say("can't be written: {e}", "não pode ser gravado: {e}", e=error.strerror)
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
