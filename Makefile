# `make` lists the targets. docs/development.md says what each needs.

VERSION ?= $(shell git describe --tags --match 'v*' --dirty 2>/dev/null || echo v0.1.0-dev)
LDFLAGS  = -s -w -X github.com/soilfield/soilfield/internal/version.release=$(VERSION)

# Where you push the image, and the platforms that get a command-line archive.
IMAGE     ?= soilfield
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

# Built tools and the test cluster live outside the checkout.
export SOILFIELD_CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/soilfield
CLUSTER_BIN := $(SOILFIELD_CACHE)/cluster/bin
WITH_TOOLS  := KUBEBUILDER_ASSETS='$(CLUSTER_BIN)' PATH="$(CLUSTER_BIN):$$PATH:/usr/sbin"

# One setting for every target, so that they share one Go build cache.
export CGO_ENABLED := 0

# The packages with tests that need an API server, a broker or a tool, but no cluster.
INTEGRATION = $(filter-out ./test/e2e/,$(sort $(dir $(shell grep -rlx --include='*_test.go' '//go:build e2e' .))))

.PHONY: help build demo test race lint generate verify integration e2e compat compat-interfaces cluster-images cluster-demo cluster-down paper scale bench image dist

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  %-14s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

build: ## Build the command line as bin/soilfield and bin/kubectl-soilfield
	go build -ldflags '$(LDFLAGS)' -o bin/soilfield ./cmd/soilfield
	ln -sf soilfield bin/kubectl-soilfield
	ln -sf soilfield bin/kubectl_complete-soilfield

demo: build ## Run the paper's field on four estimator servers on loopback
	bin/soilfield demo

# From cold most of the time goes to compiling. No test needs debugging information, nor speed from Kubernetes' libraries
# and those that they bring. The compiler is also faster when it collects garbage less often. Set TEST_FLAGS empty to
# share compiled packages with the other targets.
UNOPTIMISED := k8s.io sigs.k8s.io/controller-runtime sigs.k8s.io/structured-merge-diff github.com/google google.golang.org \
	github.com/prometheus github.com/go-openapi github.com/fxamacker github.com/emicklei golang.org/x/net
TEST_FLAGS  ?= -gcflags=all=-dwarf=false $(foreach prefix,$(UNOPTIMISED),'-gcflags=$(prefix)/...=-N -l -dwarf=false')

test: ## Run the tests that need only Go
	GOGC=400 go test -vet=off $(TEST_FLAGS) ./...

race: ## Run those tests under the race detector, which needs a C compiler
	CGO_ENABLED=1 go test -vet=off -race -timeout 60m ./...

lint: ## Run go vet and golangci-lint
	go vet -tags e2e,scale,footprint,compat ./...
	"$$(hack/tool.sh golangci-lint)" run

generate: ## Rewrite the generated code, manifests and reference
	hack/generate.sh

verify: ## Fail if a generated file is out of date
	hack/verify.sh

integration: ## Run the tests that need an API server, a broker or a tool
	test/cluster/packages.sh tools
	test/cluster/build.sh kube-apiserver etcd kubectl helm
	$(WITH_TOOLS) go test -vet=off -tags e2e -count=1 -timeout 20m $(INTEGRATION)
	go test -C test/cluster/kubernetes -vet=off -count=1 .

e2e: $(if $(E2E_KUBECONFIG),,cluster-images) build integration ## Run those, then the tests on a real cluster
	test/e2e/run.sh

compat: compat-interfaces cluster-images build ## Check against each released commit, with an upgrade on a real cluster
	test/compat/run.sh upgrade

compat-interfaces: ## Do the part of that which needs no cluster
	test/compat/run.sh interfaces

cluster-demo: cluster-images build ## Leave a cluster running with the operator and the paper's field
	test/cluster/demo.sh

cluster-down: ## Stop that cluster
	test/cluster/down.sh

cluster-images:
	test/cluster/check.sh
	test/cluster/packages.sh node
	test/cluster/build.sh
	test/cluster/image.sh test/cluster/pause pause
	test/cluster/image.sh . soilfield --build-arg VERSION=$(VERSION) --build-arg TARGETARCH=$$(go env GOARCH)

paper: ## Reproduce the paper: tables on standard output, figures in bin/paper
	go run ./estimator/cmd/paper

scale: ## Measure the operator with 100 and 1,000 fields, or with FIELDS=N alone
	test/cluster/build.sh kube-apiserver etcd kubectl
	$(WITH_TOOLS) go test -tags e2e,scale -count=1 -timeout 0 -v ./test/scale $(if $(FIELDS),-fields $(FIELDS) -alone)

bench: ## Run the benchmarks
	go test -vet=off -p 1 -run '^$$' -bench . -benchmem -timeout 60m ./...

image: ## Build IMAGE:VERSION with Docker
	docker build --build-arg VERSION=$(VERSION) --tag $(IMAGE):$(VERSION) .

dist: ## Write the archives, the packaged chart and install.yaml into dist/
	VERSION='$(VERSION)' LDFLAGS='$(LDFLAGS)' IMAGE='$(IMAGE)' PLATFORMS='$(PLATFORMS)' hack/dist.sh
