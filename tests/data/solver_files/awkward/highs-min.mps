NAME        
ROWS
 N  Obj     
 G  r0      
 L  r1      
 L  r2      
 L  r3      
COLUMNS
    c0        Obj       -1
    c0        r3        1
    c1        Obj       1
    c1        r0        1
    c2        Obj       2
    c2        r1        1
    c3        Obj       0.25
    c3        r1        1
    c4        Obj       -1
    c4        r2        1
    c5        r2        -1
    c5        r3        1
    c6        Obj       0
RHS
    RHS_V     Obj       -7.5
    RHS_V     r0        -10
    RHS_V     r1        4
    RHS_V     r2        6
    RHS_V     r3        9
RANGES
    RANGE     r1        3
    RANGE     r2        9
BOUNDS
 MI BOUND     c0      
 UP BOUND     c0        3
 MI BOUND     c1      
 UP BOUND     c1        -1
 FR BOUND     c2      
 LO BOUND     c3        -2
 UP BOUND     c3        5
 FX BOUND     c5        2
 UP BOUND     c6        5
ENDATA
