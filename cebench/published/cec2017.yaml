# A v is the source's violation sum over the number of constraints, except UDE-III's, which is printed as v.
# The totals are from the organisers' slides: P-N-Suganthan/CEC2017 at a842638, 2024-CEC at 00611b5, and 2026-CEC at
# f08b1ec, whose rows are summed here.
source: >-
  the GitHub repositories VladimirStanovov/CL-SRDE_CEC-2024, ChauhanDikshit/UDE-IV (for UDE-III too),
  SichenTao/IEEE-CEC-2025-Competition-RDEx and ChauhanDikshit/DE-2LS-CSOPs-IEEE-CEC-2026-Competition (the rerun)
methods:
  CL-SRDE: {name: CL-SRDE, runs: 25, figures: from logs}   # results_transposed.zip at b900f84
  UDE-IV:                                                  # the job log UDE-III.o93738 at d6ee9dc
    {name: UDE-IV, runs: 25, figures: from logs, f_rounding: 5.0e-7, v_rounding: 5.0e-7}
  UDE-III: {name: UDE-III, runs: 25, figures: printed}     # Table II of the UDE-IV report at d6ee9dc
  RDEx: {name: RDEx, runs: 25, figures: printed}           # Table I of CSOP_Technical_Report.pdf at 644e334
  RDEx (rerun): {name: RDEx (rerun), runs: 25, figures: by a rival}   # RDEx_FinalResults_D30.csv at f2bd854
tables:
  entrants:
    title: CEC 2017, beside the entrants of 2024 and 2025
    layout: cec2017-statistics
