#!/usr/bin/env bash
# Runs a job across two network namespaces of its own, over TLS, through a partition that heals and through 5% packet loss,
# and requires the bits of an undisturbed run. It needs root, iproute2 and nftables.
#
#   tests/network/faults.sh [PATH/TO/qcdft]
set -euo pipefail
qcdft=$(realpath "${1:-$(dirname "$0")/../../src/Seed/bin/Release/net10.0/qcdft}")
here=qcdft-$$-coordinator there=qcdft-$$-worker
folder=$(mktemp -d)
cd "$folder"

finish() {
    jobs -p | xargs -r kill 2>/dev/null || true
    ip netns delete "$here" 2>/dev/null || true
    ip netns delete "$there" 2>/dev/null || true
    rm -rf "$folder"
}
trap finish EXIT

fail() {
    echo "FAILED: $1"
    tail -n 20 ./*.log
    exit 1
}

await() { # FILE TEXT
    for _ in $(seq 1200); do
        grep -q "$2" "$1" && return
        sleep 0.1
    done
    fail "$1 never said '$2'"
}

# The energy, and the atoms with their forces. Other keys hold times.
bits() { sed -n '/"formationEnergyEv"/p; /^  "resolvedAtoms"/,/^  \]/p' "$1/result.json"; }

drop() { # the nftables condition on which both hosts drop a packet from the other, or "never"
    for host in "$here" "$there"; do
        ip netns exec "$host" nft flush ruleset
        [ "$1" = never ] || ip netns exec "$host" nft "add table ip t; add chain ip t c { type filter hook input priority 0; }; add rule ip t c iifname wire $1 drop"
    done
}

start() { # NAME
    : >"$1.log"
    ip netns exec "$here" timeout 400 "$qcdft" run job.toml --out "$1" --threads 0 --listen 10.77.0.1:7400 --credentials cluster.pem >/dev/null 2>"$1.log" &
    run=$!
    ip netns exec "$there" timeout 400 "$qcdft" worker --threads 1 --join 10.77.0.1:7400 --credentials cluster.pem 2>"$1-worker.log" &
    worker=$!
}

verdict() { # NAME
    wait "$run" || fail "$1: the run exited with $?"
    wait "$worker" || fail "$1: the worker exited with $?"
    [ "$(bits "$1")" = "$(bits undisturbed)" ] || fail "$1: the result differs"
    echo "ok: $1"
}

ip netns add "$here"
ip netns add "$there"
ip link add wire netns "$here" type veth peer name wire netns "$there"
ip -n "$here" address add 10.77.0.1/24 dev wire
ip -n "$there" address add 10.77.0.2/24 dev wire
for host in "$here" "$there"; do
    ip -n "$host" link set lo up
    # One segment a packet, so that the loss is of packets and not of whole offloaded bursts.
    ip -n "$host" link set wire gso_max_segs 1 up
done

cat >job.toml <<'JOB'
crystal = { lattice = "hcp", element = "Mg", a = "6.175 bohr", c = "10.068 bohr" }
electrons = { smearing = "2 eV", accuracy = "draft" }
domain = { atoms = 1e4 }
defects = [{ type = "vacancy", site = [0, 0, 0] }]
numerics = { grid = [6, 6, 10], stencil_order = 6, box_half_width = "11 bohr", scf_tolerance = "1e-5 Ha" }
JOB
"$qcdft" credentials cluster.pem >/dev/null
"$qcdft" run job.toml --out undisturbed >/dev/null 2>undisturbed.log

start partition
await partition.log "self-consistency 1"
drop ""
await partition.log "has gone silent"
await partition-worker.log "went silent"
drop never
verdict partition

drop "numgen random mod 100 < 5"
start loss
verdict loss
