#!/usr/bin/env bash
# Kills, drains and adds real silos and cuts their storage, at random moments of a regression job and of a reservoir job,
# and checks each time that the result has the bits of a local run.
#
#   tests/chaos.sh [ROUNDS] [PATTERN]    PATTERN keeps some trials only, such as 'StorageAway|reservoirs'
set -euo pipefail
cd "$(dirname "$0")"
CHAOS_ROUNDS=${1:-3} CHAOS_ONLY=${2:-} exec dotnet run --project Cluster.Tests -- -class '*.SurvivalTests' -reporter verbose
