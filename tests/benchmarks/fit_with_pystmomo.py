"""Runs in pystmomo's own environment. Prints times and answers as JSON."""

import json
import sys
import timeit

import numpy as np
import pystmomo

if __name__ == "__main__":
    ages, years, deaths, exposures = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T.reshape(4, 35, -1)

    def fit():
        return pystmomo.lc().fit(
            deaths, exposures, ages[:, 0].astype(int), years[0].astype(int), wxt=np.ones_like(deaths)
        )

    model = fit()

    def simulate():
        return pystmomo.simulate(model, nsim=1000, h=50, seed=1)

    rates = np.exp(model.ax[:, None] + model.bx @ model.kt)
    answers = {fit: rates.ravel(), simulate: np.percentile(simulate().rates[:, -1], [25, 50, 75], axis=-1)}
    print(
        json.dumps(
            [
                [np.median(timeit.repeat(work, number=1, repeat=9)), each.tolist()]
                for work, each in answers.items()
            ]
        )
    )
