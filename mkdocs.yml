# The manual. `python -m mkdocs build` writes it to manual/, and `xlmort docs` opens it.
site_name: xlmort
site_dir: manual
strict: true

# It is read from a folder, with no server and no network, so each link names a file and the theme loads nothing else.
use_directory_urls: false
theme:
  name: null
  custom_dir: tools/manual/theme
plugins: []
hooks:
  - tools/manual/example_lines.py
  - tools/manual/search_index.py

markdown_extensions:
  - toc:
      permalink: "#"
      permalink_title: Link to this section

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - guide.md
      - tutorials/impaired-annuity.md
      - tutorials/term-assurance.md
      - tutorials/basis-from-records.md
      - tutorials/scheme-valuation.md
      - tutorials/capital-and-risk-margin.md
      - tutorials/buy-in-or-swap.md
  - Topics:
      - installing.md
      - Mortality:
          - tables.md
          - bases.md
          - names.md
          - projections.md
          - Importing: importing.md
      - Pricing and pensions:
          - pricing.md
          - Scheme valuation: valuation.md
          - Members: members.md
          - Benefits: benefits.md
      - Analysis and risk:
          - Experience studies: experience.md
          - models.md
          - capital.md
          - book-capital.md
          - Hedges: hedges.md
          - llma.md
      - workbooks.md
  - Reference:
      - Functions:
          - All functions: functions/index.md
          - Tables and bases: functions/tables.md
          - Rates and survival: functions/rates.md
          - Projections: functions/projections.md
          - Annuities and assurances: functions/pricing.md
          - Pension schemes: functions/pensions.md
          - Experience studies: functions/experience.md
          - Model fitting: functions/models.md
          - Capital: functions/capital.md
          - Hedging: functions/hedges.md
          - Information and help: functions/information.md
      - conventions.md
      - inputs.md
      - validation.md
      - scoreboard.md
      - performance.md
      - upgrading.md
      - architecture.md
