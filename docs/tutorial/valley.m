function mpc = valley
% An invented 138 kV ring of six buses, for the tutorial.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	138	1	1.1	0.9;
	2	2	40	10	0	0	1	1	0	138	1	1.1	0.9;
	3	1	90	25	0	0	1	1	0	138	1	1.1	0.9;
	4	2	30	8	0	0	1	1	0	138	1	1.1	0.9;
	5	1	80	20	0	0	1	1	0	138	1	1.1	0.9;
	6	2	60	15	0	0	1	1	0	138	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	130	0	90	-60	1.03	100	1	160	40;
	2	100	0	80	-50	1.02	100	1	140	30;
	4	50	0	70	-40	1.02	100	1	120	20;
	6	20	0	60	-30	1.02	100	1	100	10;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status
mpc.branch = [
	1	2	0.008	0.05	0.02	220	220	260	0	0	1;
	2	3	0.010	0.06	0.02	220	220	260	0	0	1;
	3	4	0.012	0.07	0.02	180	180	220	0	0	1;
	4	5	0.010	0.06	0.02	180	180	220	0	0	1;
	5	6	0.009	0.05	0.02	180	180	220	0	0	1;
	6	1	0.008	0.05	0.02	220	220	260	0	0	1;
	2	5	0.014	0.08	0.03	180	180	220	0	0	1;
];

%	2	startup	shutdown	n	c2	c1	c0
mpc.gencost = [
	2	2400	0	3	0.020	18	300;
	2	1500	0	3	0.030	22	220;
	2	700	0	3	0.045	30	150;
	2	200	0	3	0.080	45	60;
];
