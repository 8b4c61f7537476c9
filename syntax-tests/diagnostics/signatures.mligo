module type Scale = sig val factor : int end
module Empty : Scale = struct end
module Wrong : Scale = struct let factor = "two" end
