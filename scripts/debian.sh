#!/usr/bin/env bash
# Takes packages from Debian's archive into a folder, and leaves the system's packages and sources alone.
#
#   debian.sh FOLDER SUITE unpack PACKAGE...       unpack these packages
#   debian.sh FOLDER SUITE unpack-all PACKAGE...   and all that they depend on
#   debian.sh FOLDER SUITE source PACKAGE          unpack its upstream source; more arguments are patterns of files to take
#
# ARCHITECTURE picks another than this machine's. The mirror is the one that the system has for Debian 12.
set -euo pipefail
(($# >= 4)) || { sed -n '2,8s/^# \?//p' "$0" >&2; exit 2; }
folder=$(realpath -m "$1") suite=$2 action=$3
shift 3

mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' 'Identifier: Packages' | sed -n 1p)
[[ -n $mirror ]] || { echo "no Debian bookworm source: run apt-get update first" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$folder" "$work"/{lists,archives}/partial
cd "$work"

kind=deb
[[ $action != source ]] || kind=deb-src
echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >sources.list
architecture=${ARCHITECTURE:-$(dpkg --print-architecture)}
: >status
apt=(apt-get -qq -o Dir::Etc::sourcelist="$work/sources.list" -o Dir::Etc::sourceparts=- -o Dir::State::lists="$work/lists"
    -o Dir::State::status="$work/status" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none
    -o Acquire::Retries=3 -o APT::Architecture="$architecture" -o APT::Architectures::="$architecture" -o Debug::NoLocking=1)
"${apt[@]}" update

case $action in
unpack) (cd archives && "${apt[@]}" download "$@") ;;
unpack-all) "${apt[@]}" install -y --download-only --no-install-recommends "$@" ;;
source)
    "${apt[@]}" source --download-only "$1" >/dev/null
    tar -xf ./*.orig.tar.?z -C "$folder" --strip-components=1 --wildcards "${@:2}"
    exit ;;
*) echo "unknown action: $action" >&2; exit 2 ;;
esac
for deb in archives/*.deb; do dpkg-deb -x "$deb" "$folder"; done
