"""English words of known kind. They also teach the lexicon to classify all other words."""

from typing import Literal

Kind = Literal["common", "male", "female", "surname", "place", "acronym", "people", "unknown"]

EXAMPLES: dict[Kind, str] = {
    "common": """
        agreed airport album also announced answer army arrested asked attached attack band bank
        believe big bird bishop black blood book bought business called car cargo castle central
        chairman child church city coffee committee company computer contract country court cuts
        data day dear death debt department detainee director doctor document dog door draft driver
        early east election energy engine equation expects explosives family farmer father fell
        festival film final financial fire first fish flew flower food football foreign former found
        friend game gas gave general gold good government green group guitar hand head health hello
        high holdings horse hospital hostage hotel house however hundred idea international island
        issue kidnapping killed king last late law lawyer legal letter life limited loan local loss
        love major man manager market meeting met military million minister money morning mountain
        music national net new news next north novel office officer oil okay old paid payment peace
        phone plan plane please poet police policy political power president press price problem
        profit project protein protest public question quickly rain really received red regards
        region report reported rifle rises river road rose said school season second secretary
        security sees send senior service shares ship shipment signed small software sold sorry
        south species state station steel story street summer suspect system table talks tax team
        technical thanks three time today told took total town trade trading train tree tribe truck
        two university update very village visited war water weapons week went western wheat white
        wife woman wrote year yes yesterday
    """,
    "male": """
        aaron abdul adam adrian ahmed alan albert alberto alejandro alessandro alexander alexei
        alfred ali andre andreas andrew andy anthony anton antonio arthur barry ben benjamin bernard
        bert billy bobby boris brad brandon brett brian bruce bruno bryan carl carlos chad charles
        charlie christopher chuck claude colin craig dan daniel danny darren dave david dennis derek
        diego dmitri donald doug douglas ed eddie eduardo edward edwin emil enrique eric erik ernest
        ethan eugene felix fernando francesco francisco francois franz fred frederick gabriel gary
        geoff geoffrey george gerald gerhard giovanni giuseppe glenn greg gregory gustav hamid hank
        hans harold harry hassan hector heinrich henk henri henry herbert hugh hugo ian ibrahim igor
        isaac ivan ivo jacob jacques jake jamal james jared jason javier jeff jeffrey jeremy jerry
        jesse jim jimmy joe joel johann johannes john johnny jon jonathan jorge jose josef joseph
        josh joshua juan julian julio justin karl keith ken kenneth kevin khalid klaus kurt kyle
        larry lars leo leon leonard liam louis luca lucas luigi luis luke mahmoud malcolm manuel
        marc marcel marco marcus mario markus marty matt matthew maurice mehmet michael michel mick
        miguel mike mikhail mitch mohamed mohammad mohammed muhammad mustafa nathan neil nicholas
        nicolas nigel nikolai noah oleg oliver omar oscar otto pablo paolo patrick paul pavel pedro
        pete peter phil philip philippe phillip pierre rafael raj ralph ramon randy raul raymond
        ricardo richard rick rob robert roberto rod rodney roger ron ronald roy rupert saeed samuel
        scott sean sebastian sergei sergio simon stan stefan stephen steve steven stuart sven ted
        theodore thomas tim timothy toby todd tom tomas tommy tony trevor viktor vince vincent
        vladimir walter wayne willem william wolfgang yuri yusuf
    """,
    "female": """
        abigail agnes aisha alexandra alice alicia alison allison amanda amelia amy ana angela anita
        ann anna anne annette annie barbara becky beth betty beverly bonnie brenda bridget carla
        carmen carol caroline carolyn catherine cathy cecilia celia cheryl christina christine cindy
        claire clara claudia colleen connie cynthia daniela debbie deborah debra denise diana diane
        donna doris dorothy edith eileen elaine eleanor elena elizabeth ellen emily emma erica erin
        esther eva evelyn fatima fiona frances gabriela gail gina gloria greta gretchen hannah
        heather heidi helen helena hilary hillary ingrid irene irina isabel isabella jackie
        jacqueline jane janet janice jennifer jenny jessica jill joan joanna joanne josephine joyce
        judith judy julia juliana julie karen kate katherine kathleen kathryn kathy katie kay
        kimberly kristen kristin laura lauren laurie layla leah linda lisa liz lois lori louise
        lucia lucy lydia maggie marcia margaret margot maria marianne marie marilyn marina marion
        marta martha mary maureen megan melanie melinda melissa michelle miriam molly mona monica
        nadia nancy naomi natalia natalie natasha nicole nina nora olga olivia pam pamela patricia
        patty paula pauline peggy phyllis priya rachel rebecca renee rita roberta rosa rosemary ruth
        sabine sally samantha sandra sara sarah sharon sheila shelley sherri shirley silvia sofia
        sonia sophia sophie stacey stella stephanie sue susan susanne suzanne svetlana sylvia tanya
        tatiana teresa theresa tina ursula valeria valerie vanessa vera veronica vicki wendy yasmin
        yvonne zoe
    """,
    "surname": """
        anderson bennett campbell chen clark clinton cohen davis dubois fletcher garcia harris
        hughes hussein ivanov jackson jansen johnson jones kennedy khan kowalski lewis martinez
        mcdonald miller moore mueller murphy nguyen o'brien obama patel petrov putin reagan robinson
        rodriguez rossi sanchez schmidt schneider shapiro singh smith suzuki tanaka taylor thompson
        walker wang williams wilson
    """,
    "place": """
        afghanistan africa albania algeria amsterdam angola ankara argentina armenia asia athens
        atlanta australia austria azerbaijan baghdad bahamas bahrain bangkok bangladesh barcelona
        bavaria beijing beirut belarus belgium belgrade belize berlin bermuda bogota bolivia bosnia
        boston botswana brazil britain brooklyn brussels bucharest budapest bulgaria cairo
        california cambodia cameroon canada caracas chicago chile china colombia congo copenhagen
        croatia cuba cyprus dallas damascus delhi denmark denver detroit doha dubai dublin ecuador
        edinburgh egypt england eritrea estonia ethiopia europe finland florida france frankfurt
        geneva germany ghana gibraltar greece guatemala haiti hamburg helsinki honduras houston
        hungary iceland india indonesia iran iraq ireland islamabad israel istanbul italy jakarta
        jamaica japan jerusalem johannesburg kabul karachi kazakhstan kenya korea kosovo kuwait kyiv
        kyrgyzstan lagos laos latvia lebanon liberia libya liechtenstein lisbon lithuania london
        luxembourg madagascar madrid malaysia mali malta manchester mauritius mexico miami milan
        moldova monaco mongolia montenegro montreal morocco moscow mozambique mumbai munich myanmar
        nairobi namibia nepal netherlands nicaragua niger nigeria norway ohio oman ontario oregon
        oslo ottawa pakistan palestine panama paraguay paris peru philadelphia philippines poland
        portland portugal prague qatar queensland riyadh romania rome rotterdam russia rwanda
        scotland seattle senegal seoul serbia seychelles shanghai singapore slovakia slovenia
        somalia spain springfield stockholm sudan sweden switzerland sydney syria taiwan tajikistan
        tanzania tehran texas thailand tokyo toronto tunisia turkey turkmenistan uganda ukraine
        uruguay uzbekistan vancouver venezuela vienna vietnam wales warsaw yemen yorkshire zambia
        zimbabwe zurich
    """,
    "acronym": """
        bbc ceo cfo cia cnn dhs dod epa eu fbi fcc ftc gdp hsbc ibm imf irs kgb llc nasa nato nbc
        ncaa nfl ngo nsa nyse oecd opec plc plo uae ubs uk un unesco unicef usa ussr wto
    """,
    "people": """
        african american americans arab asian british canadian catholic chinese christian democrats
        dutch egyptian english european french german germans indian iranian iraqi islamic italian
        japanese jewish korean kurdish mexican muslim republican russian russians soviet spanish
        swedish syrian turkish
    """,
}
