"""Builds the manual's table of settings. Print it with `python -m bci_assist.profiles.reference`."""

import json

from bci_assist.profiles.editing.descriptions import SettingDescription, descriptions


def settings_table() -> str:
    rows = ["| Key | In the window | Default | Values | Meaning |", "| --- | --- | --- | --- | --- |"]
    for each in descriptions():
        default = json.dumps(each.default, ensure_ascii=False)
        rows.append(f"| `{each.key}` | {each.title} | `{default}` | {_values(each)} | {each.help} |")
    return "\n".join(rows)


def _values(setting: SettingDescription) -> str:
    if setting.kind is list:
        return f"in a command, parted by {'bars' if setting.key == 'keyboard.phrases' else 'commas'}"
    return ", ".join(setting.choices) or setting.range + (", or off" if setting.can_be_off else "")


if __name__ == "__main__":
    print(settings_table())
