# shellcheck shell=bash disable=SC2154
# Keeps the node from touching the host, and gives it a network. Sourced by node.sh in the node's folder.

hostname "$node"
mount --make-rprivate /

# A read-only /sys of this network namespace, with cgroup mounts rooted at the node's subtree.
mount -t sysfs -o ro sysfs /sys
mount -t tmpfs -o mode=755 tmpfs /sys/fs/cgroup
while IFS=: read -r _ controller _; do
	hierarchy=${controller#name=}
	at=/sys/fs/cgroup/${hierarchy:-unified}
	mkdir "$at"
	case $controller in
	"") mount -t cgroup2 cgroup2 "$at" ;;
	name=*) mount -t cgroup -o "none,$controller" cgroup "$at" ;;
	*) mount -t cgroup -o "$controller" cgroup "$at" ;;
	esac
done </proc/self/cgroup

# Paths that the programs hard-code land in the node's folder.
mkdir -p var/lib var/log libexec sysctl
mount --bind var/lib /var/lib
mount --bind var/log /var/log
mount --bind libexec /usr/libexec
mount -t tmpfs tmpfs /run
mount --bind /dev/null /dev/kmsg
echo "nameserver $control_ip" >resolv.conf
mount --bind resolv.conf /etc/resolv.conf
printf '127.0.0.1 localhost\n%s %s\n' "$node_ip" "$node" >hosts
mount --bind hosts /etc/hosts

# The kubelet and kube-proxy would change the host's sysctls. Only net/, which belongs to this namespace, stays
# writable, and the kubelet reads stand-ins for the six global values that it insists on.
mount --bind /proc/sys /proc/sys
mount --bind /proc/sys/net /proc/sys/net
mount -o remount,bind,ro /proc/sys
for setting in vm/overcommit_memory=1 vm/panic_on_oom=0 kernel/panic=10 kernel/panic_on_oops=1 \
	kernel/keys/root_maxkeys=1000000 kernel/keys/root_maxbytes=25000000; do
	key=${setting%=*}
	echo "${setting#*=}" >"sysctl/${key##*/}"
	mount --bind "sysctl/${key##*/}" "/proc/sys/$key"
done
mount --make-rshared /

# The link between the nodes is a bridge in the first, into which worker.sh plugs the others.
[ "$number" != 1 ] || ip link add lan address 02:00:0a:f4:00:01 type bridge
ip link add cni0 address "02:00:0a:f4:0$number:01" type bridge
ip addr add "$node_ip/24" dev lan
ip addr add "$network.$number.1/24" dev cni0
for link in lo lan cni0; do ip link set $link up; done
ip route add "$service_range" dev lan
for other in "${node_numbers[@]}"; do
	[ "$other" = "$number" ] || ip route add "$network.$other.0/24" via "$network.0.$other"
done
sysctl -qw net.ipv4.ip_forward=1 net.bridge.bridge-nf-call-iptables=1 net.ipv4.conf.{all,default,lan,cni0}.send_redirects=0
