#!/usr/bin/env bash
# One sweep, defined once so that every shard runs the same grid. Further arguments go to veccomp.
set -euo pipefail
exec "${VECCOMP:-veccomp}" sweep "$(dirname "$0")/job.toml" --rows 500 \
    --vary nodes=2..16:x2 --vary mode=mmse,aligned --vary seed=1..2 --output nodes-sweep "$@"
