#!/bin/sh
# Fails if the committed parser is not what `tree-sitter generate` makes of grammar.js.
# Needs Node and tree-sitter-cli 0.27.1.
set -eu
grammar=$(cd "$(dirname "$0")" && pwd)
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

cp "$grammar/grammar.js" "$grammar/tree-sitter.json" "$fresh"
(cd "$fresh" && tree-sitter generate)
if ! diff -rq -x scanner.c "$fresh/src" "$grammar/src"; then
  echo "The parser is out of date: run 'tree-sitter generate' in grammar/ and commit src/." >&2
  exit 1
fi
