source: >-
  εDEag's statistics are computed from its authors' logs, in GitHub's P-N-Suganthan/CEC2010-Constrained at 5969a95; the
  organisers' slides are there too
methods:
  εDEag: {name: εDEag, runs: 25, authors: "Takahama and Sakai", figures: from logs}   # eDEa-2010.0430.tar.gz
tables:
  entrants:
    title: CEC 2010, beside the winner
    layout: cec2010-statistics
