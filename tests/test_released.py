"""What has been released keeps working: names, arguments, flags and stored files."""

import json

import pytest
import surface
from places import DATA

import revcomp

RELEASED = json.loads((DATA / "released.json").read_text())
OPTIONAL = ("VAR_POSITIONAL", "VAR_KEYWORD")


def accepts_all_calls(now, released):
    """Whether every call of the released arguments binds as it did."""
    required = {name for name, _, default in released if default is None}
    now = [[name, kind, None if name in required else default] for name, kind, default in now]
    positional = [each for each in released if each[1].startswith("POSITIONAL")]
    new = [each for each in now if each not in released]
    return (
        now[: len(positional)] == positional
        and all(each in now for each in released)
        and all(default is not None or kind in OPTIONAL for _, kind, default in new)
    )


def test_released_names_take_their_arguments():
    library = surface.library()
    for name, arguments in RELEASED.items():
        if not name.startswith("$"):
            assert name in library
            assert arguments is None or accepts_all_calls(library[name], arguments), name


def test_released_flags_keep_their_defaults():
    flags = {f"$ {name}": facts for name, facts in surface.command_line().items()}
    released = {name: facts for name, facts in RELEASED.items() if name.startswith("$")}
    for name, facts in released.items():
        # A flag that was required may have become optional.
        kept = 2 if facts[-1] else len(facts)
        assert flags[name][:kept] == facts[:kept], name
    verbs = {name.split()[1] for name in released}
    added = (name for name in flags.keys() - released.keys() if name.split()[1] in verbs)
    assert not [name for name in added if flags[name][-1]], "a new flag is required"


@pytest.mark.parametrize(
    ("now", "works"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, True),
        (lambda a, b=1, d=3, *, c=2: 0, True),
        (lambda a=0, b=1, *, c=2: 0, True),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, d=3, b=1, *, c=2: 0, False),
        (lambda a, b=2, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
    ],
)
def test_a_break_of_arguments_is_seen(now, works):
    released = surface.arguments(lambda a, b=1, *, c=2: 0)
    assert accepts_all_calls(surface.arguments(now), released) == works


@pytest.mark.parametrize("path", sorted(DATA.glob("metadata0.*")), ids=lambda path: path.suffix)
def test_files_with_released_metadata_open_whole(cli, path):
    netlist = revcomp.load(path)
    assert (netlist.metadata["part"], netlist.metadata["params"]["points"]) == ("indexer", [0, 1])
    assert netlist.counts.toffoli_measured < netlist.counts.toffoli
    assert cli(f"verify {path} --json").json["verdict"] == "verified"


def test_a_released_instance_opens_whole():
    instance = revcomp.load_instance(DATA / "instance0.json")
    assert (instance.p, instance.n, instance.points) == (5, 3, (1, 2, 3, 4))
    assert instance.sets == ((1, 2), (0, 3), (3, 4), (1, 4))
