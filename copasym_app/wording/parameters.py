"""What the copulas' parameters are called."""

PARAMETERS = {
    "rho": ("ρ", "Correlation"),
    "nu": ("ν", "Degrees of freedom"),
    "theta": ("θ", "Strength"),
    "delta": ("δ", "Strength in crashes"),
    "weight": ("weight", "Share of the first part"),
    "theta1": ("θ₁", "Strength of the first part"),
    "theta2": ("θ₂", "Strength of the reflected part"),
    "a1": ("a₁", "Tie of the first series"),
    "a2": ("a₂", "Tie of the second series"),
    "delta1": ("δ₁", "Skew of the first series"),
    "delta2": ("δ₂", "Skew of the second series"),
    "gamma1": ("γ₁", "Skew of the first series"),
    "gamma2": ("γ₂", "Skew of the second series"),
}


def parameter_label(name: str) -> str:
    symbol, meaning = PARAMETERS[name]
    return meaning if symbol == "weight" else f"{meaning} ({symbol})"
