site_name: negsched
site_description: Negotiated scheduling for a manufacturer and its distributors, with certified gaps
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [docs/hooks.py]
watch: [README.md, negsched]
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # it would load from the internet
  navigation_depth: 3

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false, ignore_init_summary: true}
            extensions: [docs/docstrings.py]
            heading_level: 3
            members: false
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
            signature_crossrefs: true

nav:
  - Home: index.md
  - Concepts: concepts.md
  - Tutorials:
      - tutorial-planner.md
      - tutorial-researcher.md
      - tutorial-two-firms.md
  - Planning:
      - app.md
      - order-books.md
      - shops.md
      - plans.md
      - saved-plans.md
      - replanning.md
      - tradeoffs.md
      - distributors.md
  - Two firms:
      - Negotiation: negotiation.md
      - Privacy: privacy.md
  - Research:
      - gap-studies.md
      - paper.md
      - Its experiments: reproduction.md
      - benchmarks.md
  - Algorithms:
      - Methods: methods.md
      - Proofs: proofs.md
      - certificates.md
      - CP-SAT and MIP: solver-models.md
  - Python:
      - library.md
      - reference.md
  - The project:
      - architecture.md
      - contributing.md
