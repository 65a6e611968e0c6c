# Build with: pip install -e ".[docs]" && mkdocs build. Then open site/index.html, which needs no network.
site_name: qddsym
strict: true
exclude_docs: |
  *.py
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
hooks:
  - docs/theme/hooks.py
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra:
  polyfills: [theme/iframe-worker.js]
extra_css: [theme/site.css]
plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: {warn_missing_types: false}
            docstring_section_style: list
            filters: ["!^_"]
            separate_signature: true
            show_overloads: false
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            heading_level: 3
markdown_extensions:
  - admonition
  - tables
  - toc: {permalink: true}
  - pymdownx.arithmatex: {generic: true, inline_syntax: [dollar]}
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Glossary: glossary.md
  - Guides:
      - guide/lemmas.md
      - guide/magnus.md
      - guide/spins.md
      - guide/symbols.md
      - guide/bounds.md
      - guide/robust.md
      - guide/design.md
      - guide/qiskit.md
      - guide/qctrl.md
      - guide/analysis.md
      - guide/sweeps.md
  - Reference:
      - reference/conventions.md
      - reference/commands.md
      - reference/api.md
      - reference/functions.md
      - reference/files.md
      - reference/certificates.md
      - reference/audit.md
      - reference/estimate.md
      - reference/devices.md
      - reference/decouple.md
      - reference/performance.md
      - reference/limits.md
  - Mathematics:
      - mathematics/trust.md
      - mathematics/exact-orders.md
      - mathematics/nested-theorem.md
      - mathematics/proofs.md
      - mathematics/average-hamiltonian.md
      - mathematics/bound.md
      - mathematics/pulse-errors.md
      - mathematics/pulse-shapes.md
      - mathematics/short.md
      - mathematics/search.md
      - mathematics/errata.md
  - Project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - code-map.md
