# The Debian package. `make dist` sets ARCH, VERSION and CONTENTS, the folder of an unpacked archive.
name: mgsolve
arch: ${ARCH}
version: ${VERSION}
section: math
priority: optional
maintainer: The mgsolve authors
description: |
  Solver for zero-sum games and other bilinear saddle problems
  Reads a short model and returns the answer with proved bounds: games,
  margins, enclosing and inscribed balls, least squares and linear programs.
contents:
  - src: ${CONTENTS}/mgsolve
    dst: /usr/bin/mgsolve
    expand: true
  - src: internal/cli/shells/bash
    dst: /usr/share/bash-completion/completions/mgsolve
  - src: internal/cli/shells/zsh
    dst: /usr/share/zsh/vendor-completions/_mgsolve
  - src: internal/cli/shells/fish
    dst: /usr/share/fish/vendor_completions.d/mgsolve.fish
  - src: README.md
    dst: /usr/share/doc/mgsolve/README.md
  - src: docs
    dst: /usr/share/doc/mgsolve/docs
    type: tree
  - src: ${CONTENTS}/examples
    dst: /usr/share/doc/mgsolve/examples
    type: tree
    expand: true
