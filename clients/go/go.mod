module hypedata.io/go/hypedata

go 1.19
