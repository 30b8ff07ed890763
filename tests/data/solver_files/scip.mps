* SCIP STATISTICS
*   Problem name     : sample
*   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
*   Constraints      : 5
NAME          sample
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  cap 
 G  low 
 E  tie 
 L  band 
 G  qmatrix 
COLUMNS
    x           Obj                                3  qmatrix                            0 
    x           band                               1  tie                                1 
    x           cap                                1  qmatrix                            0 
    y           band                              -1  Obj                             -0.1 
    y           low                                1  qmatrix                            0 
    y           cap                                2  qmatrix                            0 
    z           qmatrix                            0  low                               -1 
    z           tie                                1  Obj                                1 
    z           qmatrix                            0 
    w           tie                                1  Obj                                0 
    qmatrixvar  Obj                                1  qmatrix                           -1 
RHS
    RHS         cap                               10  low                               -3 
    RHS         tie                                1  band                               6 
    RHS         qmatrix                            0  Obj                               -7 
RANGES
    RANGE       band                               8 
BOUNDS
 LO Bound       x                                 -1 
 UP Bound       x                                  4 
 FR Bound       y                                    
 MI Bound       z                                    
 UP Bound       z                               -0.5 
 FX Bound       w                                  2 
 FR Bound       qmatrixvar                           
QCMATRIX qmatrix
    x           x                               -1.5 
    z           z                                0.5 
    x           y                               1.25 
    y           x                               1.25 
    y           z                               -0.5 
    z           y                               -0.5 
ENDATA