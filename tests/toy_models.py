"""Small models with known answers, shared by the engine's tests."""

from base_model import Block, Exogenous, Model, Parameter, Variable


def model_of(equations, variables="x", *, exogenous="", modality=None, **parameters):
    """A one-block model named "toy". `variables` is names, or a mapping to declarations."""
    if isinstance(variables, str):
        variables = {name: Variable(name) for name in variables.split()}
    members = {
        **variables,
        **{name: Exogenous(name) for name in exogenous.split()},
        **{name: Parameter(name, default=value) for name, value in parameters.items()},
        "expectations": modality,
        "equations": equations,
    }
    return Model([type("Toy", (Block,), members)()])


def autoregression(rho=0.5):
    return model_of(lambda b: [b.x == b.rho * b.x[-1] + b.z], exogenous="z", rho=rho)


def asset_price(beta=0.9):
    return model_of(
        lambda b: [b.x == b.beta * b.x[+1] + b.z], exogenous="z", modality="mce", beta=beta
    )


def new_keynesian(phi=1.5, floor=None):
    def equations(b):
        yield b.y == b.y[+1] - (b.r - b.pi[+1]) + b.demand
        yield b.pi == 0.99 * b.pi[+1] + 0.1 * b.y
        yield b.r == b.phi * b.pi

    variables = {"y": Variable("y"), "pi": Variable("pi"), "r": Variable("r", bounds=(floor, None))}
    return model_of(equations, variables, exogenous="demand", modality="mce", phi=phi)
