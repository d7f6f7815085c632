"""Ways to write one word that no rule of spelling or sound brings together."""

from graph.model.wordlists import synonyms

# Korean and Chinese syllables in the older and newer systems, and East Slavic given names. One
# that is another common surname as well is left out: Chang may be Zhang, but more often is not.
_ROMANISATIONS = synonyms(
    """lee=ri=rhee=rhie park=pak=bak choi=choe jeong=jung=jong=chung=chong noh=roh=ro=rho
    ryu=yoo=ryoo shin=sin seo=suh=so seong=sung=song=seung cheol=chol=chul yeong=young=yong
    gyeong=kyong=kyung=kyeong myeong=myong=myung byeong=pyong=byung=byong hyeon=hyon=hyun
    seok=sok=suk geun=kun=keun hui=hee
    xi=hsi xiao=hsiao xie=hsieh xin=hsin xu=hsu xiang=hsiang jiang=chiang jin=chin qing=ching
    cai=tsai cao=tsao zeng=tseng guo=kuo gao=kao zedong=tsetung xiaoping=hsiaoping
    aleksandr=alexandr=aliaksandr=alyaksandr vladimir=uladzimir dmitry=dmitri=dmitriy=dzmitry
    sergey=sergei=siarhei=syarhey grigory=grigori=grigoriy=hryhoriy=hryhorii=ryhor
    gennady=gennadi=gennadiy=gennadii=henadz=henadzi=hennadiy=hennadii
    muhammad=mohammed=mohamed=mohammad=maxamed"""
)
# The words of a firm's trade, each with its abbreviations and translations.
TRADE_WORDS = synonyms(
    """agency=agcy=agence=agencia=agentur=agentstvo airlines=aerolineas=avialinii
    association=asociacion=associazione=associacao bank=bk=banco=banque=banca=banka=bankasi
    building=bldg capital=cap central=centrale=centrala=tsentralny center=ctr=centro=zentrum=tsentr
    chemical=chem=chemicals=chemie=quimica commercial=coml=comercial=commerciale
    communications=comms=communication=comunicaciones
    construction=const=constr=construccion=construcciones=insaat consulting=consultants=consultancy
    development=dev=devt=desarrollo=developpement distribution=dist=distr=distributors=distribuidora
    electric=elec=electrical electronics=electronic=electronica energy=energia=energie
    engineering=eng=engg=engr=ingenieria enterprises=ent=enterprise=entreprise equipment=equip=eqpt
    exchange=exch export=exp=exports factory=fabrik=fabrica=fabrika federal=fed
    financial=fin=finl=finance=financiera foundation=fdn=fundacion=fondation=fondazione=stiftung
    fund=fonds=fondo general=gen=genl=generale government=govt holding=hldg=hldgs=hlds
    hospital=hosp import=imp=imports industry=ind=inds=indus=industrie=industrias=industria=sanayi
    institute=inst=institut=instituto=istituto insurance=ins=seguros=versicherung
    international=internacional=internationale=internazionale=int
    investment=inv=invt=invest=investments=inversiones=investissement
    laboratories=lab=labs=laboratory=laboratorios=laboratoires logistics=logistik=logistica
    management=mgt=mngt marketing=mktg medical=med ministry=ministerio=ministere=ministerstvo
    mount=mt national=nacional=nationale=nazionale petroleum=petro=petroleos
    pharmaceuticals=pharm=pharma=pharmaceutical plant=zavod products=prod=prods=productos
    properties=props=property securities=secs services=svc=serv=service=servicios=servizi
    shipping=shpg solutions=solns=soluciones systems=sys=system=sistemas=systeme
    technology=tech=tecnologia=technologie telecommunications=telecom=telecoms=telecommunication
    trading=trdg=trade=ticaret=handel transport=transportation=transportes
    university=universidad=universite=universitat=universita=universitet"""
)
VARIANTS = _ROMANISATIONS | TRADE_WORDS
