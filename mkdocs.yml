# The manual as a site: `mkdocs build --strict` writes it to site/. It is read with no network.
site_name: base-model
site_description: An unofficial, open implementation of ECB-BASE and ECB-(RE)BASE
copyright: Unofficial. The European Central Bank has neither made nor endorsed this software.
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/

nav:
  - Learning:
      - Overview: index.md
      - tutorial.md
      - explorer.md
      - coming-from.md
  - Jobs:
      - costing.md
      - forecast-round.md
      - comparing.md
      - Study a member country: members.md
      - writing-blocks.md
      - fiscal-policy.md
      - multipliers.md
      - policy.md
      - Draw a fan chart: stochastic.md
      - explaining.md
      - Make charts and reports: charts-and-reports.md
      - saved-runs.md
      - history.md
      - causes.md
      - estimation.md
      - export.md
  - Explanation:
      - how-it-works.md
      - expectations.md
      - baselines.md
      - calibrations.md
      - validation.md
      - applications.md
      - dsge-models.md
      - frbus.md
      - solver.md
      - performance.md
      - architecture.md
  - Reference:
      - glossary.md
      - shocks.md
      - scenarios.md
      - scenario-files.md
      - commands.md
      - annual.md
      - forecasts.md
      - model.md
      - block-language.md
      - Data:
          - series-files.md
          - fetching-data.md
          - recipes.md
      - first-order.md
      - bayesian-estimation.md
      - errors-and-limits.md
      - Python API:
          - api-models.md
          - api-scenarios.md
          - api-results.md
          - api-blocks.md
          - api-data.md
          - api-estimation.md
          - api-errors.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  icon:
    logo: material/chart-line
  palette:
    primary: custom
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - search.highlight
    - toc.follow

extra:
  generator: false
  polyfills: [assets/iframe-worker.js]
extra_css: [assets/manual.css]

hooks:
  - docs/hooks/api.py
  - docs/hooks/mathml.py
  - docs/hooks/repository.py

plugins:
  - search:
      separator: '[\s\-_.,:=/()\[\]"`]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_section_style: list
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight
  - pymdownx.superfences
