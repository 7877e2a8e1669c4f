#!/bin/sh
# Puts VCMS into this user's menu and PATH, and has it open .vcms files. This folder stays where it is.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$HOME/.local/bin" "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
ln -sf "$here/vcms" "$here/vcms-desktop" "$HOME/.local/bin/"
{ grep -v '^Exec=' "$here/vcms.desktop"; printf 'Exec="%s/vcms-desktop" %%F\n' "$here"; } > "$data/applications/vcms.desktop"
cp "$here/vcms.xml" "$data/mime/packages/"
cp "$here/vcms.svg" "$data/icons/hicolor/scalable/apps/"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "VCMS is in your menu now."
