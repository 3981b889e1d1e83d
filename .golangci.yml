version: "2"
linters:
  exclusions:
    rules:
      # These names are deprecated for plugins, not for mgsolve itself.
      - linters: [staticcheck]
        text: "it serves mgsolve's own methods|the language has this set built in"
