package lazy

import "testing"

func TestAPatternCompilesOnceAndOnlyWhenUsed(t *testing.T) {
	good, bad := MustCompile(`^a+$`), MustCompile(`(`)
	if first := good(); first != good() || !first.MatchString("aa") {
		t.Errorf("the pattern is %v, and then %v", first, good())
	}
	defer func() {
		if recover() == nil {
			t.Error("a bad pattern was used")
		}
	}()
	bad()
}
