site_name: Copasym
# So that the built manual opens from a disk, with no server and no network.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css:
  - manual.css
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Contents: index.md
  - Install or upgrade: installing.md
  - Tutorials:
      - tutorials/explore.md
      - tutorials/committee-paper.md
      - tutorials/dataframe.md
  - How to:
      - how-to/ucits-var.md
      - how-to/ten-day-es.md
      - how-to/screen.md
      - how-to/deploy.md
  - Guide:
      - guide/explore.md
      - guide/dashboard.md
      - guide/price-files.md
      - guide/holdings.md
      - glossary.md
  - Validation and methods:
      - validation.md
      - speed.md
      - methods/portfolio.md
      - methods/pairs.md
      - methods/papers.md
      - bibliography.md
  - Reference:
      - reference/scripting.md
      - reference/commands.md
      - reference/python/explore.md
      - reference/python/data.md
      - reference/python/portfolios.md
      - reference/python/risk.md
      - reference/python/pairs.md
      - reference/python/tails.md
      - reference/python/direction.md
      - reference/python/models.md
      - reference/python/charts.md
      - architecture.md
