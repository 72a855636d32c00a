//! OpenDSS's classes. The order of a class's properties decides what a value without a name, or an abbreviation, sets.

use std::sync::LazyLock;

use super::Data;
use super::control::{Control, ControlKind, Regulator};
use super::geometry::{Geometry, Spacing};
use super::inverter::{PvSystem, Storage};
use super::line::LineCode;
use super::load::Load;
use super::shape::{GrowthShape, LoadShape};
use super::shunt::{Capacitor, Reactor};
use super::supply::{Generator, Source};
use super::transformer::Transformer;
use super::wire::{Wire, WireKind};

pub struct Class {
    pub name: &'static str,
    pub new: fn() -> Data,
    /// Empty for a class whose properties decide nothing here.
    pub properties: Vec<&'static str>,
}

impl Class {
    pub fn named(name: &str) -> Option<&'static Self> {
        CLASSES.iter().find(|class| class.name.eq_ignore_ascii_case(name))
    }

    /// Whether its objects only describe others, as a line code does, and so belong to no circuit.
    pub fn is_library(&self) -> bool {
        self.properties.last().is_some_and(|_| !self.properties.contains(&"enabled"))
    }
}

static CLASSES: LazyLock<Vec<Class>> = LazyLock::new(|| {
    let read =
        READ.iter().map(|&(name, new, properties)| Class { name, new, properties: properties.split(' ').collect() });
    read.chain(OTHERS.split(' ').map(|name| Class { name, new: || Data::Other, properties: Vec::new() })).collect()
});

const OTHERS: &str = "\
     TShape PriceShape XYcurve TCC_Curve Spectrum Isource VCCS CapControl Fault DynamicExp GenDispatcher \
     StorageController UPFC UPFCControl ESPVLControl IndMach012 GICsource InvControl ExpControl GICLine \
     GICTransformer VSConverter Monitor EnergyMeter Sensor WindGen Generic5 FMonitor";

/// A class's name, its defaults and its properties.
type Row = (&'static str, fn() -> Data, &'static str);

const READ: [Row; 24] = [
    (
        "Vsource",
        || Data::Source(Source::default()),
        "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence \
         bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum basefreq enabled like",
    ),
    (
        "Line",
        || Data::Line(Box::default()),
        "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry \
         units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype normamps emergamps \
         faultrate pctperm repair basefreq enabled like",
    ),
    (
        "Reactor",
        || Data::Reactor(Reactor::default()),
        "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh normamps \
         emergamps faultrate pctperm repair basefreq enabled like",
    ),
    (
        "Capacitor",
        || Data::Capacitor(Capacitor::default()),
        "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states normamps emergamps faultrate pctperm \
         repair basefreq enabled like",
    ),
    (
        "Transformer",
        || Data::Transformer(Transformer::default()),
        "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray \
         thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname \
         %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons \
         ratings normamps emergamps faultrate pctperm repair basefreq enabled like",
    ),
    (
        "AutoTrans",
        || Data::Transformer(Transformer::default()),
        "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt xscarray \
         thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname \
         %imag ppm_antifloat %rs bank xrconst leadlag wdgcurrents normamps emergamps faultrate pctperm repair \
         basefreq enabled like",
    ),
    (
        "Load",
        || Data::Load(Load::default()),
        "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu \
         vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor \
         cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum basefreq enabled like",
    ),
    (
        "Generator",
        || Data::Generator(Generator::default()),
        "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class vpu \
         maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata \
         dutystart debugtrace balanced xrdp usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout spectrum \
         basefreq enabled like",
    ),
    (
        "PVSystem",
        || Data::PvSystem(PvSystem::default()),
        "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve p-tcurve %r %x \
         model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily tduty class usermodel userdata \
         debugtrace varfollowinverter dutystart wattpriority pfpriority %pminnovars %pminkvarmax kvarmax kvarmaxabs \
         kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit amplimitgain spectrum basefreq \
         enabled like",
    ),
    (
        "Storage",
        || Data::Storage(Storage::default()),
        "phases bus1 kv conn kw kvar pf kva %cutin %cutout effcurve varfollowinverter kvarmax kvarmaxabs \
         wattpriority pfpriority %pminnovars %pminkvarmax kwrated %kwrated kwhrated kwhstored %stored %reserve state \
         %discharge %charge %effcharge %effdischarge %idlingkw %idlingkvar %r %x model vminpu vmaxpu balanced \
         limitcurrent yearly daily duty dispmode dischargetrigger chargetrigger timechargetrig class dynadll \
         dynadata usermodel userdata debugtrace kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode \
         amplimit amplimitgain spectrum basefreq enabled like",
    ),
    (
        "RegControl",
        || Data::Regulator(Regulator::default()),
        "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx tapdelay \
         debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog \
         remoteptratio tapnum reset ldc_z rev_z cogen basefreq enabled like",
    ),
    (
        "SwtControl",
        || Data::Control(Control::new(ControlKind::Switch)),
        "switchedobj switchedterm action lock delay normal state reset basefreq enabled like",
    ),
    (
        "Fuse",
        || Data::Control(Control::new(ControlKind::Fuse)),
        "monitoredobj monitoredterm switchedobj switchedterm fusecurve ratedcurrent delay action normal state \
         basefreq enabled like",
    ),
    (
        "Recloser",
        || Data::Control(Control::new(ControlKind::Breaker)),
        "monitoredobj monitoredterm switchedobj switchedterm numfast phasefast phasedelayed groundfast \
         grounddelayed phasetrip groundtrip phaseinst groundinst reset shots recloseintervals delay action \
         tdphfast tdgrfast tdphdelayed tdgrdelayed normal state basefreq enabled like",
    ),
    (
        "Relay",
        || Data::Control(Control::new(ControlKind::Breaker)),
        "monitoredobj monitoredterm switchedobj switchedterm type phasecurve groundcurve phasetrip groundtrip \
         tdphase tdground phaseinst groundinst reset shots recloseintervals delay overvoltcurve undervoltcurve \
         kvbase 47%pickup 46baseamps 46%pickup 46isqt variable overtrip undertrip breakertime action z1mag z1ang \
         z0mag z0ang mphase mground eventlog debugtrace distreverse normal state doc_tiltanglelow \
         doc_tiltanglehigh doc_tripsettinglow doc_tripsettinghigh doc_tripsettingmag doc_delayinner \
         doc_phasecurveinner doc_phasetripinner doc_tdphaseinner doc_p1blocking basefreq enabled like",
    ),
    (
        "LineCode",
        || Data::LineCode(LineCode::default()),
        "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm \
         repair kron rg xg rho neutral b1 b0 seasons ratings linetype like",
    ),
    (
        "LineGeometry",
        || Data::Geometry(Geometry::default()),
        "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable cncables \
         tscables seasons ratings linetype like",
    ),
    ("LineSpacing", || Data::Spacing(Spacing::default()), "nconds nphases x h units like"),
    (
        "WireData",
        || Data::Wire(Wire::new(WireKind::Bare)),
        "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like",
    ),
    (
        "CNData",
        || Data::Wire(Wire::new(WireKind::ConcentricNeutral)),
        "k diastrand gmrstrand rstrand epsr inslayer diains diacable rdc rac runits gmrac gmrunits radius \
         radunits normamps emergamps diam seasons ratings capradius like",
    ),
    (
        "TSData",
        || Data::Wire(Wire::new(WireKind::TapeShield)),
        "diashield tapelayer tapelap epsr inslayer diains diacable rdc rac runits gmrac gmrunits radius radunits \
         normamps emergamps diam seasons ratings capradius like",
    ),
    (
        "XfmrCode",
        || Data::Transformer(Transformer::default()),
        "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m \
         flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs x12 \
         x13 x23 rdcohms seasons ratings like",
    ),
    (
        "LoadShape",
        || Data::LoadShape(LoadShape::default()),
        "npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval \
         minterval pbase qbase pmult pqcsvfile memorymapping interpolation like",
    ),
    ("GrowthShape", || Data::GrowthShape(GrowthShape::default()), "npts year mult csvfile sngfile dblfile like"),
];
