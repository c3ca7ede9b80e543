* The cheapest day's portions of three foods. The figures are made up.
NAME          DIET
ROWS
 N  cost
 G  energy
 G  protein
 G  calcium
 L  fat
COLUMNS
    oats      cost               0.3   energy             380
    oats      protein             13   calcium             50
    oats      fat                  7
    milk      cost              0.25   energy             130
    milk      protein            6.5   calcium            240
    milk      fat                7.5
    beans     cost               0.6   energy             330
    beans     protein             22   calcium            110
    beans     fat                1.5
RHS
    needs     energy            2000   protein             90
    needs     calcium            900   fat                 60
RANGES
    spread    energy             500
BOUNDS
 UP portions  oats                 3
 UP portions  milk                 4
 LO portions  beans              0.5
ENDATA
