package keys

// Keys that more than one stage of package scenarios refers to.
const (
	Table       = "table"
	Sheet       = "sheet"
	Decimal     = "decimal"
	Columns     = "columns"
	Units       = "units"
	Where       = "where"
	Sweep       = "sweep"
	Title       = "title"
	Format      = "format"
	Defaults    = "defaults"
	AsOf        = "as_of"
	GrowthPrior = "growth_prior"
	TraceFile   = Trace + ".file"
)

// Keys that say how an export is read. Package scenarios declares them, and package series names them in its doubts.
const (
	MeasuredFile            = Measured + ".file"
	MeasuredSheet           = Measured + ".sheet"
	MeasuredTime            = Measured + ".time"
	MeasuredTraffic         = Measured + ".traffic"
	MeasuredUnit            = Measured + ".unit"
	MeasuredCounter         = Measured + ".counter"
	MeasuredInterval        = Measured + ".interval"
	MeasuredBy              = Measured + ".by"
	MeasuredDirection       = Measured + ".direction"
	MeasuredUptime          = Measured + ".uptime"
	MeasuredEnd             = Measured + ".end"
	MeasuredPeriod          = Measured + ".period"
	MeasuredSampling        = Measured + ".sampling"
	MeasuredSum             = Measured + ".sum"
	MeasuredStamps          = Measured + ".stamps"
	MeasuredWhere           = Measured + "." + Where
	MeasuredWindow          = Measured + ".window"
	MeasuredPrometheus      = Measured + ".prometheus"
	MeasuredCalibrate       = Measured + ".calibrate"
	MeasuredUtilisationOf   = Measured + ".utilisation_of"
	MeasuredDateOrder       = Measured + ".date_order"
	MeasuredDecimal         = Measured + ".decimal"
	MeasuredUtilisation     = Measured + ".utilisation"
	MeasuredUtilisationUnit = Measured + ".utilisation_unit"
	MeasuredThroughput      = Measured + ".throughput"
	MeasuredThroughputUnit  = Measured + ".throughput_unit"
)
