"""The names of countries, present and recent, and of the continents."""

_NAMES = """Afghanistan, Albania, Algeria, Andorra, Angola, Antigua and Barbuda, Argentina, Armenia,
Australia, Austria, Azerbaijan, Bahamas, Bahrain, Bangladesh, Barbados, Belarus, Belgium, Belize,
Benin, Bhutan, Bolivia, Bosnia, Bosnia and Herzegovina, Botswana, Brazil, Brunei, Bulgaria,
Burkina Faso, Burma, Burundi, Cabo Verde, Cambodia, Cameroon, Canada, Cape Verde,
Central African Republic, Chad, Chile, China, People's Republic of China, PRC, Colombia, Comoros,
Congo, Democratic Republic of the Congo, Republic of the Congo, DRC, Costa Rica, Côte d'Ivoire,
Croatia, Cuba, Cyprus, Czech Republic, Czechia, Czechoslovakia, Denmark, Djibouti, Dominica,
Dominican Republic, East Timor, Ecuador, Egypt, El Salvador, Equatorial Guinea, Eritrea, Estonia,
Eswatini, Ethiopia, Fiji, Finland, France, Gabon, Gambia, Georgia, Germany, East Germany,
West Germany, Ghana, Greece, Grenada, Guatemala, Guinea, Guinea-Bissau, Guyana, Haiti, Holland,
Honduras, Hungary, Iceland, India, Indonesia, Iran, Iraq, Ireland, Republic of Ireland, Israel,
Italy, Ivory Coast, Jamaica, Japan, Jordan, Kazakhstan, Kenya, Kiribati, Korea, North Korea,
South Korea, Kosovo, Kuwait, Kyrgyzstan, Laos, Latvia, Lebanon, Lesotho, Liberia, Libya,
Liechtenstein, Lithuania, Luxembourg, Macedonia, North Macedonia, Madagascar, Malawi, Malaysia,
Maldives, Mali, Malta, Marshall Islands, Mauritania, Mauritius, Mexico, Micronesia, Moldova, Monaco,
Mongolia, Montenegro, Morocco, Mozambique, Myanmar, Namibia, Nauru, Nepal, Netherlands, New Zealand,
Nicaragua, Niger, Nigeria, Norway, Oman, Pakistan, Palau, Palestine, Panama, Papua New Guinea,
Paraguay, Peru, Philippines, Poland, Portugal, Qatar, Romania, Russia, Russian Federation, Rwanda,
Saint Kitts and Nevis, Saint Lucia, Saint Vincent and the Grenadines, Samoa, San Marino,
São Tomé and Príncipe, Saudi Arabia, Senegal, Serbia, Seychelles, Sierra Leone, Singapore, Slovakia,
Slovenia, Solomon Islands, Somalia, South Africa, South Sudan, Soviet Union, Spain, Sri Lanka,
Sudan, Suriname, Swaziland, Sweden, Switzerland, Syria, Taiwan, Tajikistan, Tanzania, Thailand,
Timor-Leste, Togo, Tonga, Trinidad and Tobago, Tunisia, Turkey, Türkiye, Turkmenistan, Tuvalu,
Uganda, Ukraine, United Arab Emirates, United Kingdom, Britain, Great Britain, England, Scotland,
Wales, United States, America, Uruguay, Uzbekistan, Vanuatu, Venezuela, Vietnam, Yemen, Yugoslavia,
Zaire, Zambia, Zimbabwe, Africa, Asia, Europe, Latin America, Middle East, North America,
South America"""

COUNTRIES = frozenset(" ".join(name.split()) for name in _NAMES.split(","))

# Names in use that neither GeoNames nor ISO 3166 lists, with the code of the country.
OTHER_NAMES = {
    "America": "US", "Bosnia": "BA", "Britain": "GB", "Great Britain": "GB", "Burma": "MM",
    "Cape Verde": "CV", "DRC": "CD", "DR Congo": "CD", "East Timor": "TL", "Holland": "NL",
    "Korea": "KR", "Macau": "MO", "Macedonia": "MK", "Palestine": "PS", "PRC": "CN",
    "Republic of Ireland": "IE", "Swaziland": "SZ", "Zaire": "CD", "East Germany": "DE",
    "West Germany": "DE", "Antigua": "AG", "Bosnia-Herzegovina": "BA", "BVI": "VG",
    "St Kitts": "KN", "Vatican City": "VA", "Caribbean Netherlands": "BQ",
}  # fmt: skip
