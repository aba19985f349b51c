#!/usr/bin/env bash
# Four shards under GNU parallel, a core each. Run it again to resume.
set -euo pipefail
sweep="$(dirname "$0")/sweep.sh"
parallel --quote "$sweep" --threads 1 --shard {}/4 ::: 1 2 3 4
# Runs no job that is done; writes the table and the charts.
"$sweep"
