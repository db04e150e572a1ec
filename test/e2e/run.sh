#!/bin/bash
# run.sh [GO-TEST-FLAG...]: runs this package on a new test cluster, or on the one that E2E_KUBECONFIG names.
# Run it through `make e2e`, which builds the command line and the image first.
set -euo pipefail
cd "$(dirname "$0")/../.."
source test/cluster/env.sh
tests=(./test/e2e -tags e2e -vet=off -count=1 -parallel=8 -timeout=25m -v "$@")

if [ -n "${E2E_KUBECONFIG:-}" ]; then
	[ -n "${E2E_IMAGE:-}" ] || die "Set E2E_IMAGE to a REPOSITORY:TAG of the Dockerfile's image that the cluster can run."
	PATH=$PWD/bin:$cluster/bin:$PATH E2E_KUBECONFIG=$(realpath "$E2E_KUBECONFIG") exec go test "${tests[@]}"
fi

test/cluster/up.sh
trap test/cluster/down.sh EXIT
go test -exec "'$scripts/run.sh' env 'E2E_KUBECONFIG=$state/admin.conf' E2E_IMAGE=localhost/soilfield:dev" "${tests[@]}" ||
	die "The cluster's logs are in $state/log, and its pods' in $state/node*/var/log/pods."
