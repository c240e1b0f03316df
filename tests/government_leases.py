"""Made-up leases in the layout of the GSA's list, and their value by formula."""

TABLE = """\
lease,location,street,city,state,zip,latitude,longitude,rentable_sf,commencement_date,\
expiration_date,term_months,early_termination_date,annual_rent_usd,rent_psf_yr,property_type
LZZ1,ZZ0010,1 ELM,ASHBY,ZZ,00101,40.125,-70.5,2000,2020-01-01,2029-12-31,120,,50000,25,office
LZZ2,ZZ0020,2 OAK,BIRCH,ZZ,00102,40.375,-70.25,4000,2022-01-01,2036-12-31,180,,120000,30,office
LZZ3,ZZ0020,2 OAK,BIRCH,ZZ,00102,40.375,-70.25,1000,2022-01-01,2031-12-31,120,,20000,20,office
LZZ4,ZZ0030,3 FIR,CEDAR,ZZ,00103,40.625,-70.75,500,2021-07-01,2026-06-30,60,,9000,18,office
""".replace(",", "\t")
MAPPING = '--map "Property=location" --map "Rent=annual_rent_usd" --map "Lease end=expiration_date"'


def value(rate):
    """At the end of 2026: each rent for ever, less a year's void when its lease ends."""
    leases = ((50_000, 3), (120_000, 10), (20_000, 5), (9_000, 0))
    return sum(rent / rate - rent / (1 + rate) ** (years + 1) for rent, years in leases)
