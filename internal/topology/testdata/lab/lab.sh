#!/bin/bash
# Builds a network of FRR routers in network namespaces, and captures its link-state database and every router's routes,
# before and after one link goes down. It needs root, and Debian's frr and iproute2.
#
#   lab.sh isis|ospf FOLDER
set -euo pipefail
protocol=$1 out=$2

# The routers, numbered from 1. Router N has the loopback 10.0.0.N. The last name is longer than an LSP id shows.
routers=(leeds york hull derby ripon selby whitby scarborough-pe1.lab)
overloaded=3

# Segment N is 10.1.N.0/24. Each has its Gbit/s, and then ROUTER:METRIC for each member. "lan" elects a designated router.
segments=(
	"p2p 10 1:10 2:10"
	"p2p 10 1:10 2:10"
	"p2p 10 1:40 2:30"
	"p2p 40 2:5 3:5"
	"p2p 40 3:5 4:5"
	"lan 40 2:10 5:30"
	"p2p 40 5:10 4:10"
	"p2p 10 1:15 6:15"
	"p2p 10 6:15 4:25"
	"lan 10 4:10 5:20 7:10"
	"p2p 10 7:10 8:10"
	"p2p 10 6:35 8:35"
)
cut=7 # the segment that goes down

work=$(mktemp -d)
chmod 777 "$work"
lab=lab$$

finish() {
	cat "$work"/*/*.pid 2>/dev/null | xargs -r kill || true
	for space in $(ip netns list | grep -o "^$lab-[a-z0-9]*"); do ip netns delete "$space"; done
	rm -rf "$work"
}
trap finish EXIT

ask() { vtysh --vty_socket "$work/$1" -c "$2" 2>/dev/null; }
show() { echo "${routers[$1 - 1]}# $2" && ask "$1" "$2"; }

interface() { # ROUTER SEGMENT KIND GBITS METRIC
	ip -n "$lab-$1" address add "10.1.$2.$1/24" dev "seg$2"
	ip -n "$lab-$1" link set "seg$2" up
	printf 'interface seg%s\n link-params\n  enable\n  max-bw %s\n exit-link-params\n' "$2" $(($4 * 125000000)) >>"$work/$1/zebra.conf"
	{
		echo "interface seg$2"
		if [ "$protocol" = isis ]; then
			printf ' ip router isis core\n isis metric %s\n isis hello-interval 1\n isis hello-multiplier 10\n' "$5"
			[ "$3" = lan ] || echo " isis network point-to-point"
		else
			printf ' ip ospf area 0\n ip ospf cost %s\n ip ospf hello-interval 1\n ip ospf dead-interval 10\n' "$5"
			[ "$3" = lan ] || echo " ip ospf network point-to-point"
		fi
	} >>"$work/$1/routing.conf"
}

configure() { # ROUTER
	echo "hostname ${routers[$1 - 1]}"
	if [ "$protocol" = isis ]; then
		printf 'router isis core\n net 49.0001.0000.0000.%04d.00\n is-type level-2-only\n lsp-gen-interval 1\n' "$1"
		printf ' mpls-te on\n mpls-te router-address 10.0.0.%s\n' "$1"
		[ "$1" != $overloaded ] || echo " set-overload-bit"
		printf 'interface lo\n ip router isis core\n isis passive\n'
	else
		printf 'router ospf\n ospf router-id 10.0.0.%s\n' "$1"
		[ "$1" != $overloaded ] || echo " max-metric router-lsa administrative"
		printf 'interface lo\n ip ospf area 0\n'
	fi
}

ip netns add "$lab-switch"
for r in $(seq ${#routers[@]}); do
	mkdir -m 777 "$work/$r"
	ip netns add "$lab-$r"
	ip -n "$lab-$r" link set lo up
	ip -n "$lab-$r" address add "10.0.0.$r/32" dev lo
	configure "$r" >"$work/$r/routing.conf"
done
for s in $(seq ${#segments[@]}); do
	read -r kind gbits members <<<"${segments[s - 1]}"
	ip -n "$lab-switch" link add name "br$s" up type bridge
	for member in $members; do
		r=${member%:*}
		ip -n "$lab-switch" link add name "s${s}r$r" master "br$s" up type veth peer name "seg$s" netns "$lab-$r"
		interface "$r" "$s" "$kind" "$gbits" "${member#*:}"
	done
done
for r in $(seq ${#routers[@]}); do
	for daemon in zebra:zebra "${protocol}d:routing"; do
		ip netns exec "$lab-$r" unshare --uts sh -c 'hostname "$0" && exec "$@"' "${routers[r - 1]}" \
			"/usr/lib/frr/${daemon%:*}" --daemon --vty_port 0 --config_file "$work/$r/${daemon#*:}.conf" \
			--pid_file "$work/$r/${daemon%:*}.pid" --socket "$work/$r/zserv" --vty_socket "$work/$r"
	done
done

capture() { # NAME
	sleep 60 # for the routers to agree
	if [ "$protocol" = isis ]; then
		show 1 "show isis hostname" && show 1 "show isis database detail"
	else
		show 1 "show ip ospf database router" && show 1 "show ip ospf database network"
	fi >"$out/$1.txt"
	# A line for each next hop to a loopback, from the kernel's table: router, destination, gateway.
	for r in $(seq ${#routers[@]}); do
		ip -n "$lab-$r" -4 route show root 10.0.0.0/24 | awk -v from="10.0.0.$r" '
			/^[0-9]/ { to = $1 }
			{ for (i = 1; i < NF; i++) if ($i == "via") print from, to, $(i + 1) }'
	done >"$out/$1-next-hops.txt"
}

capture "$protocol"
read -r _ _ members <<<"${segments[cut - 1]}"
for member in $members; do ip -n "$lab-${member%:*}" link set "seg$cut" down; done
capture "$protocol-cut"
