Rutherford-Boeing with fields that touch                                SAMPLE
             5             1             1             3
rua                        4             4            10             0
(5I2)           (10I1)          (1P,4D10.3)
 1 4 6 811
1241234234
 4.000D+00-1.000D+00 3.000D+00-1.500D+00
 5.000D+00 6.000D+00-1.000D+00 2.000D+00
-2.500-001 7.000D+00
