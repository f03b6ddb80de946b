# The .deb. packaging/build runs nfpm inside the folder of a Linux archive.
name: unlap
version: ${VERSION}
arch: ${GOARCH}
section: science
priority: optional
maintainer: The unlap authors
license: MIT
description: |-
  pull overlapping map lines apart, or merge them
  unlap finds lines that lie on top of each other, says whether they can be
  pulled apart with no crossing, and writes them as lanes or as one network.
contents:
  - {src: unlap, dst: /usr/bin/unlap}
  - {src: unlap.1.gz, dst: /usr/share/man/man1/unlap.1.gz}
  - {src: completions/unlap.bash, dst: /usr/share/bash-completion/completions/unlap}
  - {src: completions/unlap.zsh, dst: /usr/share/zsh/vendor-completions/_unlap}
  - {src: completions/unlap.fish, dst: /usr/share/fish/vendor_completions.d/unlap.fish}
  - {src: LICENSE, dst: /usr/share/doc/unlap/copyright}
  - {src: LICENSES-third-party.txt, dst: /usr/share/doc/unlap/LICENSES-third-party.txt}
  - {src: README.md, dst: /usr/share/doc/unlap/README.md}
  - {src: docs, dst: /usr/share/doc/unlap/docs, type: tree}
  - {src: samples, dst: /usr/share/doc/unlap/samples, type: tree}
