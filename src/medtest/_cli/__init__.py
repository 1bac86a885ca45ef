"""The ``medtest`` command. pandas and matplotlib load only when a subcommand needs them."""

import sys
import warnings
from collections.abc import Sequence

from medtest import __version__
from medtest._cli import plan, pvalue, run
from medtest._cli.arguments import Parser, number, prepared
from medtest._cli.output import say


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 0, or 2 after one line on standard error."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            # pyparsing's deprecations are UserWarnings too, and are meant for matplotlib's authors.
            warnings.simplefilter("ignore", DeprecationWarning)
            args = _parser().parse_args(prepared(sys.argv[1:] if argv is None else argv))
            notes = args.command(args)
        for note in dict.fromkeys([*notes, *(str(warning.message) for warning in caught)]):
            say("note", note)
    except SystemExit:  # --help and --version
        pass
    except KeyboardInterrupt:
        return 130
    except ValueError as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"cannot write the result: {error.strerror or error}")
    except MemoryError:
        return _fail("not enough memory for this file")
    except Exception as error:
        return _fail(f"unexpected {type(error).__name__}, which is a fault in medtest: {error}")
    return 0


def _parser() -> Parser:
    parser = Parser(prog="medtest", description="Test for mediation, or plan a study of it.")
    parser.add_argument("--version", action="version", version=f"medtest {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (run, pvalue, plan):
        command = commands.add_parser(**module.HELP, allow_abbrev=False)
        command.set_defaults(command=module.execute)
        module.add_arguments(command)
        add = command.add_argument
        add("--alpha", type=number, default=0.05, metavar="A", help="the level (default 0.05)")
        add("--json", action="store_true", help="print one JSON object")
    return parser


def _fail(message: str) -> int:
    say("error", message)
    return 2
