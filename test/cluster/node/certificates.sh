# shellcheck shell=bash disable=SC2154
# Makes the cluster's certificates and kubeconfigs. Sourced by control-plane.sh in the state folder.

new_key() { openssl ecparam -name prime256v1 -genkey -noout -out "pki/$1.key"; }

# certificate NAME SUBJECT [ALTERNATIVE-NAMES]
certificate() {
	new_key "$1"
	openssl req -x509 -new -key "pki/$1.key" -subj "$2" -CA pki/ca.crt -CAkey pki/ca.key -days 30 -out "pki/$1.crt" \
		-addext basicConstraints=CA:FALSE -addext extendedKeyUsage=serverAuth,clientAuth ${3:+-addext "subjectAltName=$3"}
}

# kubeconfig takes the same arguments, and writes NAME.conf.
kubeconfig() {
	certificate "$@"
	cat >"$1.conf" <<-END
		apiVersion: v1
		kind: Config
		current-context: test
		contexts: [{name: test, context: {cluster: test, user: $1}}]
		clusters: [{name: test, cluster: {server: "https://$control_ip:6443", certificate-authority: "$state/pki/ca.crt"}}]
		users: [{name: $1, user: {client-certificate: "$state/pki/$1.crt", client-key: "$state/pki/$1.key"}}]
	END
}

mkdir -m 700 pki
new_key ca
openssl req -x509 -new -key pki/ca.key -subj /CN=test-cluster -days 30 -out pki/ca.crt
new_key accounts
openssl ec -in pki/accounts.key -pubout -out pki/accounts.pub 2>/dev/null

certificate api /CN=kube-apiserver "IP:$control_ip,IP:$api_service_ip,DNS:kubernetes.default.svc,DNS:kubernetes.default.svc.$domain"
kubeconfig admin /O=system:masters/CN=admin
kubeconfig controllers /CN=system:kube-controller-manager
kubeconfig scheduler /CN=system:kube-scheduler
kubeconfig proxy /CN=system:kube-proxy
for n in "${node_numbers[@]}"; do
	kubeconfig "node$n" "/O=system:nodes/CN=system:node:node$n" "IP:$network.0.$n,DNS:node$n"
done
