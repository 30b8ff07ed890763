NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  cap     
 G  low     
 E  tie     
 L  band    
COLUMNS
    x         Obj       3
    x         cap       1
    x         tie       1
    x         band      1
    y         Obj       -0.10000000000000001
    y         cap       2
    y         low       1
    y         band      -1
    z         Obj       1
    z         low       -1
    z         tie       1
    w         tie       1
RHS
    RHS_V     Obj       -7
    RHS_V     cap       10
    RHS_V     low       -3
    RHS_V     tie       1
    RHS_V     band      6
RANGES
    RANGE     band      8
BOUNDS
 LO BOUND     x         -1
 UP BOUND     x         4
 FR BOUND     y       
 MI BOUND     z       
 UP BOUND     z         -0.5
 FX BOUND     w         2
QUADOBJ
    x         x         -3
    x         y         2.5
    y         z         -1
    z         z         1
ENDATA
