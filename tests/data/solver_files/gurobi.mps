NAME sample
OBJSENSE MAX
ROWS
 N  OBJ
 L  cap     
 G  low     
 E  tie     
 E  band    
COLUMNS
    x[0,1]    OBJ       3
    x[0,1]    cap       1
    x[0,1]    tie       1
    x[0,1]    band      1
    y         OBJ       -0.1
    y         cap       2
    y         low       1
    y         band      -1
    z         OBJ       1
    z         low       -1
    z         tie       1
    w         tie       1
    Rgband    band      1
RHS
    RHS1      OBJ       -7
    RHS1      cap       10
    RHS1      low       -3
    RHS1      tie       1
    RHS1      band      6
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      x[0,1]    -1
 UP BND1      x[0,1]    4
 FR BND1      y       
 MI BND1      z       
 UP BND1      z         -0.5
 FX BND1      w         2
 UP BND1      Rgband    8
QUADOBJ
    x[0,1]    x[0,1]    -3
    x[0,1]    y         2.5
    y         z         -1
    z         z         1
ENDATA
