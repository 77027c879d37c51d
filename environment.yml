# The locked environment for conda users, with Quarto added. `make lock` writes requirements.txt.
name: shigen
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - quarto>=1.7
  - pip:
      - -r requirements.txt
