#!/usr/bin/env bash
# Runs a cluster on this machine until Ctrl-C: Azurite, some silos and the API. Needs Node.js.
#
#   deploy/local.sh [SILOS] [FLAG...]    SILOS is 2 by default; the flags go to each `sluice silo`
#
# SLUICE       the command; by default it is built from this checkout
# SLUICE_DATA  the folder for state and logs; by default ./sluice-data
# SLUICE_URL   where the API listens; by default http://127.0.0.1:5080
set -euo pipefail
deploy=$(cd "$(dirname "$0")" && pwd)
silos=${1:-2}
[[ $silos =~ ^[1-9][0-9]?$ ]] || { echo "Usage: deploy/local.sh [SILOS] [FLAG...], with 1 to 99 silos" >&2; exit 2; }
data=${SLUICE_DATA:-sluice-data}
mkdir -p "$data/azurite"

if [[ -z ${SLUICE:-} ]]; then
  dotnet publish "$deploy/../src/Cli" -c Release -o "$deploy/../artifacts/sluice" >&2
  SLUICE=$deploy/../artifacts/sluice/sluice
fi
azurite=$deploy/azurite/node_modules/azurite/dist/src/azurite.js
[[ -f $azurite ]] || npm install --prefix "$deploy/azurite" --no-package-lock --ignore-scripts --no-audit --no-fund >&2

# The API stops first and storage last, so that each silo can store its fits and sign off.
pids=()
stop() {
  for ((i = ${#pids[@]} - 1; i >= 0; i--)); do
    kill "${pids[i]}" 2>/dev/null && wait "${pids[i]}" || true
  done
}
trap stop EXIT
trap 'exit 0' INT TERM

# start NAME COMMAND...: runs it in a process group of its own, out of Ctrl-C's reach.
start() {
  local log=$data/$1.log
  shift
  : >"$log"
  set -m
  "$@" </dev/null >>"$log" 2>&1 &
  set +m
  pids+=($!)
}

# address NAME PID TEXT: waits for TEXT in the process's log, and prints the address after it.
address() {
  until grep -q "$3 http" "$data/$1.log"; do
    kill -0 "$2" 2>/dev/null || { echo "$1 did not start:" >&2; tail -n 5 "$data/$1.log" >&2; return 1; }
    sleep 0.2
  done
  sed -n "s|.*$3 \(http[^ ]*\).*|\1|p" "$data/$1.log"
}

# Ports that the system does not hand out by itself, so they are still free when the silos open them.
read -ra ports < <(node -e '
  const free = port => new Promise(done => {
    const server = net.createServer().on("error", () => done(false)).listen(port, "127.0.0.1", () => server.close(() => done(true)));
  });
  (async () => {
    const ports = [];
    for (let port = 20000 + crypto.getRandomValues(new Uint16Array(1))[0] % 10000; ports.length < process.argv[1]; port++)
      if (await free(port)) ports.push(port);
    console.log(ports.join(" "));
  })()' $((2 * silos)))

account_key=$(node -p 'require("crypto").randomBytes(32).toString("base64")')
AZURITE_ACCOUNTS=sluice:$account_key start azurite node "$azurite" --location "$data/azurite" \
  --blobPort 0 --queuePort 0 --tablePort 0 --silent --skipApiVersionCheck --disableTelemetry
blobs=$(address azurite "${pids[0]}" "Blob service is successfully listening at")
tables=$(address azurite "${pids[0]}" "Table service is successfully listening at")
unset SLUICE_STORAGE_ACCOUNT
export SLUICE_STORAGE="DefaultEndpointsProtocol=http;AccountName=sluice;AccountKey=$account_key;BlobEndpoint=$blobs/sluice;TableEndpoint=$tables/sluice"
export SLUICE_ADMIN_KEY=${SLUICE_ADMIN_KEY:-$(node -p 'require("crypto").randomBytes(32).toString("hex")')}

# On one core the runtime would wait ten times as long before it optimises the precompiled code.
export DOTNET_TC_DelaySingleProcMultiplier=1
for ((n = 1; n <= silos; n++)); do
  start "silo-$n" "$SLUICE" silo --port "${ports[2 * n - 2]}" --gateway-port "${ports[2 * n - 1]}" "${@:2}"
done
for ((n = 1; n <= silos; n++)); do
  address "silo-$n" "${pids[n]}" "Listening on" >/dev/null
done
start api "$SLUICE" api --urls "${SLUICE_URL:-http://127.0.0.1:5080}"
url=$(address api "${pids[silos + 1]}" "Listening on")

echo "The cluster is up, with its logs in $data. In another terminal:" >&2
echo "export SLUICE_URL=$url SLUICE_ADMIN_KEY=$SLUICE_ADMIN_KEY"
wait
