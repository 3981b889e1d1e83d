NAME ranged
OBJSENSE
    MAX
ROWS
 N gain
 L wood
 G demand
 E mix
COLUMNS
 chairs gain 3 wood 1
 chairs demand 1 mix 1
 tables gain 5 wood 2
 tables mix -1
RHS
 rhs wood 10 demand 1
RANGES
 rng wood 4
BOUNDS
 UP bnd chairs 6
ENDATA
