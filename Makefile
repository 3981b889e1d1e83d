# Needs Go; `make mpi` also needs MPI's compiler, `make wheel` Python, and `make dist` Python, tar, zip and sha256sum or shasum.

NFPM := github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0
PLATFORMS ?= linux_amd64 linux_arm64 darwin_amd64 darwin_arm64 windows_amd64 windows_arm64

# The tag, or else a version that sorts by the commit's time.
VERSION ?= $(shell git describe --tags --exact-match --match 'v[0-9]*' 2>/dev/null | cut -c2- | grep . || \
	TZ=UTC git log -1 --abbrev=12 --date=format-local:%Y%m%d%H%M%S --format=0.0.0-%cd.g%h)
VERSION := $(VERSION)
STAGE := dist/stage
PYTHON ?= python3
MPICC ?= mpicc
WHEEL := $(PYTHON) python/backend/mgsolve_build.py dist --version $(VERSION)

# A static program starts sooner, and -buildvcs lets `mgsolve version` tell the commit whatever GOFLAGS says.
GO := CGO_ENABLED=0 go
STAMP := -buildvcs=auto

.PHONY: build install test mpi wheel dist clean completions

build:
	$(GO) build $(STAMP) -o mgsolve ./cmd/mgsolve

install:
	$(GO) install $(STAMP) ./cmd/mgsolve

test:
	go test ./...

mpi:
	CGO_ENABLED=1 CC=$(MPICC) go build $(STAMP) -tags mpi -o dist/mgsolve-mpi ./cmd/mgsolve-mpi

wheel:
	rm -f dist/mgsolve-*.whl
	$(WHEEL)

dist:
	rm -rf dist
	$(MAKE) $(addprefix archive-,$(PLATFORMS)) $(addprefix wheel-,$(PLATFORMS)) $(addprefix deb-,$(filter linux_%,$(PLATFORMS)))
	rm -rf $(STAGE)
	cd dist && $$(command -v sha256sum || echo shasum -a 256) mgsolve[_-]* > SHA256SUMS

completions:
	mkdir -p $(STAGE)/completions
	cp internal/cli/shells/bash $(STAGE)/completions/mgsolve.bash
	cp internal/cli/shells/zsh $(STAGE)/completions/_mgsolve
	cp internal/cli/shells/fish $(STAGE)/completions/mgsolve.fish
	cp internal/cli/shells/powershell $(STAGE)/completions/mgsolve.ps1

# In these rules, $* is a platform.
name = mgsolve_$(VERSION)_$*
system = $(word 1,$(subst _, ,$*))
processor = $(word 2,$(subst _, ,$*))

archive-%: completions
	mkdir -p $(STAGE)/$(name)/examples
	GOOS=$(system) GOARCH=$(processor) $(GO) build $(STAMP) -trimpath -ldflags=-w -o $(STAGE)/$(name)/ ./cmd/mgsolve
	cp -R README.md $(wildcard LICENSE*) docs $(STAGE)/completions $(STAGE)/$(name)
	cp examples/*.mg examples/*.csv examples/*.efg $(STAGE)/$(name)/examples
	cd $(STAGE) && $(if $(filter windows,$(system)),zip -qr ../$(name).zip,tar -czf ../$(name).tar.gz) $(name)

wheel-%: archive-%
	$(WHEEL) --platform $* --program $(STAGE)/$(name)/mgsolve$(if $(filter windows,$(system)),.exe)

deb-%: archive-%
	CONTENTS=$(STAGE)/$(name) ARCH=$(processor) VERSION=$(VERSION) \
		go run $(NFPM) package --config packaging/nfpm.yaml --packager deb --target dist/$(name).deb

clean:
	rm -rf mgsolve dist
