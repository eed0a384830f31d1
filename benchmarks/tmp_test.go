package benchmarks
import "testing"
func BenchmarkTmp(b *testing.B){ k:=accessPorts(b,3000,2300); for b.Loop(){answer(b,"xlsx",k...)} }
