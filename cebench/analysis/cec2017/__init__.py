"""The protocols of the competitions on the CEC 2017 suite: ranks until 2019, and U-scores from 2024."""
