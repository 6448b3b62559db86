"""The table of settings in docs/reference/settings.md. Print it with `python -m bci_assist.profiles.reference`."""

import json

from bci_assist.profiles.editing.descriptions import Description, descriptions


def settings_table() -> str:
    rows = ["| Key | In the window | Default | Values | Meaning |", "| --- | --- | --- | --- | --- |"]
    for each in descriptions():
        usual = json.dumps(each.usual, ensure_ascii=False)
        rows.append(f"| `{each.key}` | {each.title} | `{usual}` | {_values(each)} | {each.help} |")
    return "\n".join(rows)


def _values(setting: Description) -> str:
    if setting.kind is list:
        return f"in a command, parted by {'bars' if setting.key == 'keyboard.phrases' else 'commas'}"
    return ", ".join(setting.choices) or setting.range + (", or off" if setting.can_be_off else "")


if __name__ == "__main__":
    print(settings_table())
