package keys

// Keys that say how a scenario's own tables are read, and which keys it varies.
const (
	Table     = "table"
	Sheet     = "sheet"
	Decimal   = "decimal"
	Columns   = "columns"
	Units     = "units"
	Sweep     = "sweep"
	Title     = "title"
	Defaults  = "defaults"
	TraceFile = Trace + ".file"
)

// Keys that say how an export is read. Package scenarios declares them, and package series names them in its doubts.
const (
	MeasuredFile            = Measured + ".file"
	MeasuredTime            = Measured + ".time"
	MeasuredTraffic         = Measured + ".traffic"
	MeasuredUnit            = Measured + ".unit"
	MeasuredCounter         = Measured + ".counter"
	MeasuredInterval        = Measured + ".interval"
	MeasuredBy              = Measured + ".by"
	MeasuredDateOrder       = Measured + ".date_order"
	MeasuredDecimal         = Measured + ".decimal"
	MeasuredUtilisation     = Measured + ".utilisation"
	MeasuredUtilisationUnit = Measured + ".utilisation_unit"
	MeasuredThroughput      = Measured + ".throughput"
	MeasuredThroughputUnit  = Measured + ".throughput_unit"
)
