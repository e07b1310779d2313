<xml>
<Geometry type="TensorBSpline2" id="0">
<Basis>
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
</Basis>
<coefs geoDim="2">0 0 1 0 0 1 1 1</coefs>
</Geometry>
<Geometry type="TensorBSpline2" id="1">
<Basis>
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
</Basis>
<coefs geoDim="2">1 0 2 0 1 1 2 1</coefs>
</Geometry>
<MultiPatch>
<patches type="id_range">0 1</patches>
<interfaces>0 2 1 1 0 1 1 1</interfaces>
<boundary>0 1 0 3 0 4 1 2 1 3 1 4</boundary>
</MultiPatch>
</xml>
