#!/bin/sh
# Walks through a copy of schemas.example on the embedded registry. `make demo` runs it.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R "$(dirname "$0")/../schemas.example/." "$work"
cd "$work"
rm -rf .schemasync

say() { printf '\n=== %s\n\n' "$1"; }
run() {
  printf '$'
  for word in "$@"; do
    case $word in
      *' '*) printf " '%s'" "$word" ;;
      *) printf ' %s' "$word" ;;
    esac
  done
  printf '\n'
  "$@"
}
edit() { sed "$1" schemas/stores.yaml > edited && mv edited schemas/stores.yaml; }

say "One apply takes an empty sandbox to the whole model"
run schemasync apply --yes
# Profile is on now, so its approval has done its job.
sed '/allow: \[enable-profile\]/d' schemasync.yaml > edited && mv edited schemasync.yaml

say "Check records before they are sent: the second one would be refused"
sed '2s/"loyaltyId"/"loyaltyID"/' records/members.jsonl > outgoing.jsonl
status=0
run schemasync records check "Loyalty Members" outgoing.jsonl --env local || status=$?
echo "(exit $status)"
test "$status" -eq 2

say "Add a field, and plan"
printf '%s\n' '+  floorArea: number'
edit 's/^  openedOn: date$/&\
  floorArea: number/'
run schemasync plan --out plan.json
run schemasync apply plan.json

say "Data arrives in the schema Stores"
run schemasync emulator ingest Stores --name "Store master"

say "Remove a field: refused before any write, with the way round"
printf '%s\n' '-  faxNumber: string'
edit '/^  faxNumber: string$/d'
status=0
run schemasync plan --allow remove-field || status=$?
echo "(exit $status)"
test "$status" -eq 3

say "The way round: keep the field, and deprecate it"
printf '%s\n' '+  faxNumber: {type: string, deprecated: true}'
edit 's/^  openedOn: date$/&\
  faxNumber: {type: string, deprecated: true}/'
run schemasync apply --yes
