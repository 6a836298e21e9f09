"""The ways in which a later surface fails a program written for an earlier one."""

BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def in_call(old, new):
    """Each parameter is a name, a kind, and whether it is required."""
    kinds = {kind for _, kind, _ in new}
    places = [name for name, kind, _ in new if kind in BY_PLACE]
    named = {name for name, kind, _ in new if kind in BY_NAME}
    for place, (name, kind, _) in enumerate(old):
        if kind.startswith("VAR_") and kind not in kinds:
            yield f"no longer takes *{name}"
        elif kind in BY_NAME and name not in named and "VAR_KEYWORD" not in kinds:
            yield f"no longer takes {name}"
        elif kind in BY_PLACE:
            absent = place >= len(places) and "VAR_POSITIONAL" not in kinds
            if absent or (kind in BY_NAME and place < len(places) and places[place] != name):
                yield f"has moved {name}"
    was_required = {name for name, _, required in old if required}
    for name, kind, required in new:
        if required and kind in BY_NAME and name not in was_required:
            yield f"now requires {name}"


def in_command(old, new):
    for flag, before in old.items():
        if (after := new.get(flag)) is None:
            yield f"has lost {flag}"
        elif before["takes_value"] != after["takes_value"] or before["repeats"] > after["repeats"]:
            yield f"reads {flag} differently"
        elif after["choices"] and not set(before["choices"] or [None]) <= set(after["choices"]):
            yield f"takes fewer values for {flag}"
    for flag, after in new.items():
        if after["required"] and not old.get(flag, {}).get("required"):
            yield f"now requires {flag}"


def between(old, new):
    for name, before in old["names"].items():
        after = new["names"][name]
        if after is None and before is not None:
            yield f"{name} is gone"
        elif isinstance(before, list) and isinstance(after, list):
            yield from (f"{name} {fault}" for fault in in_call(before, after))
    for name, before in old["commands"].items():
        if name in new["commands"]:
            yield from (f"{name} {fault}" for fault in in_command(before, new["commands"][name]))
        else:
            yield f"The command {name} is gone"
    yield from (f"{each} is gone" for each in sorted(set(old["others"]) - set(new["others"])))
