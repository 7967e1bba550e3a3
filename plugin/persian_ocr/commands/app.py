"""The `persian-ocr-app` command."""

import socket
import sys
import threading
import webbrowser
from contextlib import closing, suppress
from pathlib import Path

import click

from persian_ocr.archive.runtime import own_the_process
from persian_ocr.commands.console import reporting_errors, say
from persian_ocr.errors import UsageError
from persian_ocr.options import CHOICES
from persian_ocr.version import __version__

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8736  # a browser remembers the page's language for one port


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        raise UsageError(
            f"port {port}: it is taken, or not allowed. Choose another --port, or leave it out."
        ) from error


def _tell(address: str, browser: bool) -> None:
    print(address, flush=True)
    if browser:  # some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


@click.command("persian-ocr-app", context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"0 takes any free one.  [default: {_USUAL_PORT}, if it is free]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--folder",
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help="Where jobs and edits are kept.  [default: persian-ocr, among your applications' data]",
)
@click.option(
    "--engine", type=click.Choice(CHOICES["engine"]), default="auto", help="As for persian-ocr."
)
@click.version_option(__version__, message="%(prog)s %(version)s", prog_name="persian-ocr-app")
def main(port: int | None, no_browser: bool, folder: Path | None, engine: str) -> None:
    """Read, proof-read and download scans in your browser. Nothing leaves this computer."""
    own_the_process()
    import uvicorn

    from persian_ocr.app.guard import Access, Guard
    from persian_ocr.app.server import Server
    from persian_ocr.app.shelf import InUseError, Shelf, usual_folder
    from persian_ocr.recognise.data import bundled
    from persian_ocr.recognise.engines import open_engine
    from persian_ocr.recognise.packed import NASKH

    with reporting_errors("persian-ocr-app"):
        open_engine(engine, bundled(), NASKH)(
            []
        )  # so a missing engine is reported once, and not for every page
        folder = folder or usual_folder()
        try:
            shelf = Shelf(folder, engine)
        except InUseError as error:
            if no_browser or not error.address:
                raise
            print(error.address)  # a second double click leads to the first one's window
            webbrowser.open(error.address)
            sys.exit()
        with closing(shelf), _listening(port) as listener, closing(Server(shelf)) as server:
            access, port = Access(shelf.key()), listener.getsockname()[1]
            settings = uvicorn.Config(
                Guard(server.application(access), access, port),
                log_level="error",
                lifespan="off",
                ws="none",
                proxy_headers=False,
                timeout_graceful_shutdown=2,
            )
            shelf.announce(address := f"http://{_LOOPBACK}:{port}/{access.token}/")
            _tell(address, not no_browser)
            say(f"Work is kept in {folder}. Leave this window open; Ctrl-C ends the app.")
            with suppress(KeyboardInterrupt):
                uvicorn.Server(settings).run([listener])


if __name__ == "__main__":
    main()
