function mpc = harbour
% A made-up feeder. Loads are in kW and impedances in ohms until the statements at the end.
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	11	1	1.1	0.9;
	2	1	200	100	0	0	1	1	0	11	1	1.1	0.9;
	3	1	1250	400	0	0	1	1	0	11	1	1.1	0.9;
	4	1	80.5	20	0	0	1	1	0	11	1	1.1	0.9;
	5	2	300	-50	0	0	1	1	0	22/2	1	1.1	0.9;
];
mpc.gen = [
	1	0	0	10	-10	1	10	1	10	0;
	5	0	0	1	-1	1	10	1	0.15	0;
];
mpc.branch = [
	1	2	0.35	0.2	0	4	0	0	0	0	1	-360	360;
	2	3	1.21	0.605	0	0	0	0	0	0	1	-360	360;
	2	4	0.5	0.4	0	0	0	0	0	0	1	-360	360;
	4	5	0.8	0.3	0	0	0	0	0	0	1	-360	360;
	3	5	1.5	1	0	0	0	0	0	0	0	-360	360;
];
define_constants;
ohms = mpc.bus(1, BASE_KV)^2 / mpc.baseMVA;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / ohms;
mpc.bus(:, PD:QD) = mpc.bus(:, PD:QD) ...
	/ 1e3;
